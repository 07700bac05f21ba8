// Package normalize turns ENS and DNS names into the form that is registered
// and hashed, under one of four profiles.
//
// The common case is one call:
//
//	name, err := normalize.ENSIP15.Normalize("Nick.ETH")
//
// A failure is an [*Error], which says where the name went wrong, is safe to
// print, and may suggest a repair. [Profile.Map] never fails, and is for
// comparing names that may be invalid. [Profile.Tokens] and [Profile.Labels]
// show the steps.
//
// Nothing here trims white space: in a stored name it is part of the name.
package normalize
