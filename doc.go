// Package ensscan finds confusable and spoofed names in ENS and DNS. It has no code of its own. Start with the package
// for your task:
//
//   - To ask whether a name may be registered, or to scan many names for your brands, use
//     [github.com/ensscan/ensscan/screen].
//   - To find which names of a whole registry imitate which, use [github.com/ensscan/ensscan/audit].
//   - To read names from a file, a feed or a log, or to read a list of brands, use [github.com/ensscan/ensscan/lists].
//   - To keep the registered and protected names, use [github.com/ensscan/ensscan/registry] in memory,
//     [github.com/ensscan/ensscan/registry/sqlite] in a file, or [github.com/ensscan/ensscan/registry/postgres].
//   - To write results as a table, JSON, CSV, Markdown or a page, use [github.com/ensscan/ensscan/reports].
//   - To explain why two names look alike, or to list a name's look-alikes, use
//     [github.com/ensscan/ensscan/confusables].
//   - To normalize, beautify or hash a name, use [github.com/ensscan/ensscan/normalize].
//   - For the skeletons and script sets of UTS #39, use [github.com/ensscan/ensscan/skeleton] and
//     [github.com/ensscan/ensscan/scripts].
//
// The command is in cmd/ensscan.
package ensscan
