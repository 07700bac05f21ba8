"""Prints each label that dnstwist makes of the domains on standard input, after its brand. It looks nothing up."""
import sys

import dnstwist

for domain in sys.stdin.read().split():
    fuzzer = dnstwist.Fuzzer(domain)
    fuzzer.generate()
    for permutation in fuzzer.domains:
        print(domain.split(".")[0], permutation["domain"].rsplit(".", 1)[0])
