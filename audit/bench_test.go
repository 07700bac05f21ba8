package audit_test

import (
	"testing"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/registry"
)

// BenchmarkAudit audits the whole corpus in each operation.
func BenchmarkAudit(b *testing.B) {
	names := registry.Entries(ens, testenv.Corpus(b)...)
	b.ReportAllocs()
	for b.Loop() {
		_, err := audit.Run(b.Context(), names, audit.Options{})
		testenv.Must(b, err)
	}
}
