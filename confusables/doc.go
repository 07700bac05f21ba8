// Package confusables says how alike two names are, and why.
//
// # Comparing
//
// [Compare] gives a pair's [Level], a score, and each differing [Span] with its
// reason. A [Matcher] does so under another profile or parent, or with a user's
// own pairs, and lists a name's [Matcher.Variants].
//
// # Searching
//
// Any two names at [Similar] or above share one of their [Name.Keys], so an
// index can find candidates by key and compare only those. Likeness is not
// transitive: never join two names through a third.
//
// # Whole-script confusables
//
// [BasicMap] and [Multimap.Filter] are the two steps of the whole-script
// algorithm proposed for UTS #39, and [CommonScripts] is its fast form.
package confusables
