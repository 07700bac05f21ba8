// Times ICU's skeleton and check. Usage: icu FILE ROUNDS, where FILE holds each
// name as a 32-bit little-endian length and its bytes. Prints the best nanoseconds a name of each.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unicode/uspoof.h>

static char out[1 << 22];

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * 1e9 + t.tv_nsec;
}

static double pass(const USpoofChecker *checker, const char *data, long size, int skeleton) {
	long names = 0;
	double start = now();
	for (const char *at = data; at < data + size; names++) {
		int32_t length;
		UErrorCode status = U_ZERO_ERROR;
		memcpy(&length, at, 4);
		if (skeleton)
			uspoof_getSkeletonUTF8(checker, 0, at + 4, length, out, sizeof out, &status);
		else
			uspoof_checkUTF8(checker, at + 4, length, NULL, &status);
		if (U_FAILURE(status)) {
			fprintf(stderr, "ICU: %s\n", u_errorName(status));
			exit(1);
		}
		at += 4 + length;
	}
	return (now() - start) / names;
}

int main(int argc, char **argv) {
	FILE *file = argc == 3 ? fopen(argv[1], "rb") : NULL;
	if (!file) return 2;
	fseek(file, 0, SEEK_END);
	long size = ftell(file);
	char *data = malloc(size);
	rewind(file);
	if (!data || fread(data, 1, size, file) != (size_t)size) return 2;
	UErrorCode status = U_ZERO_ERROR;
	USpoofChecker *checker = uspoof_open(&status);
	if (U_FAILURE(status)) return 1;
	for (int skeleton = 1; skeleton >= 0; skeleton--) {
		double best = 1e18;
		for (int round = atoi(argv[2]); round > 0; round--) {
			double ns = pass(checker, data, size, skeleton);
			if (ns < best) best = ns;
		}
		printf("%f\n", best);
	}
	return 0;
}
