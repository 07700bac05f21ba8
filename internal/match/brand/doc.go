// Package brand finds brands inside names: disguised, misspelt, split, or among other words.
//
// A name is first folded into letters, each the shape that it passes for, so that all the rest works through any
// disguise. Then, from cheap to costly:
//
//  1. The filter looks up pieces of the letters in one table made from all the brands, and keeps the few that come near.
//  2. The alignment finds the cheapest edits that turn such a brand into a stretch of the name.
//  3. The judgement weighs the evidence that the stretch is there on purpose.
//
// Evidence is in bits, as in package words. For "z0rvanex-login", it is the surprise of "zorvanex", plus some for the
// disguise, for a clean edge at each end, and for the lure. For "pearlharbor" and the brand "harbor", it is only the
// surprise of a common word and one clean edge, which is too little. evidence.go has every constant.
package brand
