package match

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/normalize"
)

// Listing is one protected entry.
type Listing struct {
	Entry store.Entry
	Name  *name.Name
	// Owns is the ID of the name that its owner holds, with every name under that.
	Owns string
	// Brand is equal for the entries of one brand: "Bright Harbor", "bright-harbor.com" and "brightharbor.eth".
	Brand string
	// Home is the ID of the name from its brand on: "harbor.com" for "shop.harbor.com".
	Home string

	normalized *name.Name
	// label is the brand, as a name of one label. It is nil if the name is too complex.
	label *name.Name
}

// ListingFor returns the listing that a protected entry would have.
func ListingFor(parser *name.Parser, e store.Entry) *Listing {
	return newListing(e, parser.Parse(e.Spelling))
}

func newListing(e store.Entry, n *name.Name) *Listing {
	l := &Listing{Entry: e, Name: n, Owns: n.NormalizedID(), normalized: n.ToRegister()}
	l.Brand, l.Home = l.Owns, l.Owns
	if n.TooComplex() {
		return l
	}
	at := 0
	switch {
	case l.IsBare():
		l.label = n.LabelAlone(0)
	case isWords(n):
		l.label = n.Parser().Parse(name.Spelling{Text: strings.ReplaceAll(n.Shown(), ".", " "), OneLabel: true})
	default:
		at = BrandLabel(n)
		l.label = n.LabelAlone(at)
	}
	l.Brand = brandKey(l.label.Mapped())
	if len(l.normalized.Labels()) == len(n.Labels()) {
		l.Home = l.normalized.RegistrationFrom(at)
	}
	return l
}

const maxInitials = 2

// isWords reports a mark that has a dot and is no domain, such as "E.ON" or "St. Luke's".
func isWords(n *name.Name) bool {
	labels := n.Labels()
	if len(labels) < 2 || tld.IsKnown(labels[len(labels)-1].Mapped) {
		return false
	}
	return len(labels[len(labels)-2].Mapped) <= maxInitials || strings.Contains(n.Mapped(), " ")
}

// IsBare reports a brand that was listed as a label, and not as a whole name.
func (l *Listing) IsBare() bool { return l.Entry.Protection == store.ProtectedLabel }

// isPlain is false if the name may have a character that passes for a dot, or a dot inside its brand.
func (l *Listing) isPlain() bool {
	isOdd := func(r rune) bool { return r != '.' && r != '-' && (r >= utf8.RuneSelf || !model.IsWordCharacter(r)) }
	isBrandALabel := !strings.ContainsAny(l.label.Shown(), ". ")
	return isBrandALabel && !strings.ContainsFunc(l.Name.Shown(), isOdd) && l.Name.Decoded() == nil
}

// BrandLabel returns the index of a whole name's brand: its label before the public suffix. Under eth any name can be
// a registrar, so there it is the first label that is not generic: zorvanex in zorvanex.base.eth and app.zorvanex.eth.
func BrandLabel(n *name.Name) int {
	suffix := n.Suffix()
	if suffix.Text == tld.ENS {
		isOwn := func(label name.Label) bool { return !isGeneric(label.Mapped) }
		if i := slices.IndexFunc(n.Labels()[:suffix.Label], isOwn); i >= 0 {
			return i
		}
	}
	return suffix.Label - 1
}

// genericLabels name a part of anyone's service. The list is model-labelled, and names no brand.
const genericLabels = " about account accounts admin airdrop api app apps auth beta blog bot bridge claim cold " +
	"community contract contracts dao dapp dashboard deployer dev docs donate donations exchange faucet finance " +
	"forum foundation fund funds gov governance grants help home hot info labs login mail main mainnet market me " +
	"mint multisig my news nft nfts official oracle pay payment payments pool portal registrar registry resolver " +
	"rewards router safe secure shop signer site stake staking status store support swap team test testnet " +
	"timelock tip tips token tokens trade treasury vault vote wallet wallets web www "

// isGeneric reports a label that is nobody's brand: a listed word, one character, a number, or a version such as "v2".
func isGeneric(label string) bool {
	word := strings.TrimRight(label, "0123456789")
	return len(word) <= 1 || !strings.Contains(word, " ") && strings.Contains(genericLabels, " "+word+" ")
}

// BrandOf returns the [Listing.Brand] of a bare label.
func BrandOf(profile normalize.Profile, label string) string { return brandKey(profile.Map(label)) }

// brandKey keeps the signs of a brand that has nothing else, such as an emoji.
func brandKey(mapped string) string { return cmp.Or(withoutSigns(mapped), mapped) }
