// Package brand finds brands inside names: disguised, misspelt, split, or among other words.
//
// A name is first folded into letters, each the shape that it passes for, so that all the rest works through any
// disguise. Then:
//
//  1. A span is a stretch of the name that is within a few edits of a brand. span.go says how few, and search.go finds
//     every such stretch without trying every brand.
//  2. The alignment finds the likeliest edits that turn the brand into the span.
//  3. The evidence is how much likelier the name is as an imitation of the brand than as an ordinary name, in bits.
//     Package model gives the surprise of the name both ways, and the edits are paid for out of the difference.
//
// So "z0rvanex-login" has much evidence: no ordinary name is spelled so, and imitators often add "login" and write
// 0 for o. "pearlharbor" has little for the brand "harbor", as it is two ordinary words.
//
// Every weight is learned from real imitations by data/train, which writes tables.go.
package brand
