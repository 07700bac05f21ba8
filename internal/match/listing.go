package match

import (
	"slices"
	"strings"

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
	// label is the index of the brand's label.
	label int
}

func newListing(e store.Entry, n *name.Name) *Listing {
	l := &Listing{Entry: e, Name: n, Owns: n.NormalizedID(), normalized: n.ToRegister()}
	l.Brand, l.Home = l.Owns, l.Owns
	if n.TooComplex() {
		return l
	}
	if !l.IsBare() {
		l.label = BrandLabel(n)
	}
	l.Brand = withoutSeparators(n.Labels()[l.label].Mapped)
	if len(l.normalized.Labels()) == len(n.Labels()) {
		l.Home = l.normalized.RegistrationFrom(l.label)
	}
	return l
}

// IsBare reports a brand that was listed as a label, and not as a whole name.
func (l *Listing) IsBare() bool { return l.Entry.Protection == store.ProtectedLabel }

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
func BrandOf(profile normalize.Profile, label string) string {
	return withoutSeparators(profile.Map(label))
}

func withoutSeparators(mapped string) string {
	return strings.ReplaceAll(strings.ReplaceAll(mapped, " ", ""), "-", "")
}
