package input

import (
	"slices"
	"strings"
)

// hint is what a header or a key says of whether its values are the hosts that a record is about.
type hint uint8

const (
	// ofAnother is for the hosts of someone else, such as a certificate's issuer, and for what is no host at all.
	ofAnother hint = iota
	noHint
	// weakHint is for a key such as "name", which as often holds other text.
	weakHint
	strongHint
)

// The keys of each hint, folded. The lists are model-labelled.
const (
	strongKeys = " domain domains domainname domainnames alldomains dnsname dnsnames fqdn fqdns host hosts " +
		"hostname hostnames httphost rrname qname queryname sni servername san sans namevalue " +
		"subjectaltname subjectaltnames subjectalternativenames subdomain subdomains apexdomain "
	weakKeys = " name names cn commonname query question qh url urls uri origin link website site target " +
		"indicator indicators ioc iocs iocvalue observable pattern "
	otherKeys = " issuer issuername chain ca ocsp crl entities source sources log logs registrar whois whoisserver " +
		"rdap nameserver nameservers ns mx soa mname rname answer answers authorities additionals rdata grouped " +
		"tag tags galaxy org orgc reference references ref refs externalreferences permalink author reporter " +
		"submitter contact contacts email emails registrant owner parent resolver upstream sensor agent observer " +
		"client file filename files path screenshot avatar image icon logo useragent referer referrer httprefer " +
		"next previous prev self links schema description comment "
)

func isAmong(keys, key string) bool { return strings.Contains(keys, " "+fold(key)+" ") }

// hintOf judges a header, or a dotted path by its keys. A search engine's "_source" is the record itself.
func hintOf(path string) hint {
	keys := strings.Split(path, ".")
	isOfAnother := func(key string) bool { return key != "_source" && isAmong(otherKeys, key) }
	switch leaf := keys[len(keys)-1]; {
	case slices.ContainsFunc(keys, isOfAnother):
		return ofAnother
	case isAmong(strongKeys, leaf):
		return strongHint
	case isAmong(weakKeys, leaf):
		return weakHint
	}
	return noHint
}

// A typed indicator has its value under one of valueKeys, and what that is under one of typeKeys.
const (
	valueKeys = " value indicator ioc iocvalue observable pattern "
	typeKeys  = " type indicatortype ioctype observabletype attributetype datatype kind "
)

// hintOfType judges the type of an indicator, so that the file name "invoice.zip" is no host.
func hintOfType(kind string) hint {
	switch word := fold(kind); {
	case holdsAny(word, "file attachment subject body hash md5 sha mutex regkey yara cve text comment pipe agent path"),
		word == "link", word == "other":
		return ofAnother
	case holdsAny(word, "domain host url uri fqdn email"):
		return strongHint
	}
	return noHint
}

// field is a value in a record.
type field struct{ path, value string }

// hinter remembers the hints of paths. A hostile file cannot make it grow without bound.
type hinter map[string]pathInfo

type pathInfo struct {
	hint            hint
	isValue, isType bool
	aside           aside
}

func (h hinter) of(path string) pathInfo {
	const maxPaths, maxPath = 4096, 256
	info, ok := h[path]
	if !ok {
		info = pathInfo{hintOf(path), isAmong(valueKeys, leafOf(path)), isAmong(typeKeys, leafOf(path)), asideOf(path)}
		if len(h) < maxPaths && len(path) <= maxPath {
			h[path] = info
		}
	}
	return info
}

// typeHint returns what a record's type says of one of its fields, which is nothing unless that is its value.
func (h hinter) typeHint(record []field, of field) hint {
	if !h.of(of.path).isValue {
		return noHint
	}
	for _, other := range record {
		isSibling := strings.TrimSuffix(other.path, leafOf(other.path)) == strings.TrimSuffix(of.path, leafOf(of.path))
		if isSibling && h.of(other.path).isType {
			return hintOfType(other.value)
		}
	}
	return noHint
}

// hintIn returns the hint of a field, given the rest of its record.
func (h hinter) hintIn(record []field, of field) hint {
	own := h.of(of.path).hint
	if byType := h.typeHint(record, of); byType != noHint && own != ofAnother {
		return byType
	}
	return own
}

// hostsOf returns the hosts and links in a value. Under a strong hint it also returns what is too odd to be either,
// so that a name with a space or a comma in it is screened and not lost.
func hostsOf(value string, by hint) []string {
	if by != strongHint {
		return partsOf(value, isSureHost)
	}
	if parts := partsOf(value, isHostText); parts != nil {
		return parts
	}
	// A certificate's names may have a firm or an address among them.
	if pieces := strings.Split(strings.ReplaceAll(value, ", ", "\n"), "\n"); len(pieces) > 1 {
		var hosts []string
		for _, piece := range pieces {
			hosts = append(hosts, hostsOf(piece, by)...)
		}
		return hosts
	}
	before, after, _ := strings.Cut(value, ":")
	if strings.Contains(strings.Trim(value, "."), ".") && !isIP(value) && !isIP(before) && !isIP(after) {
		return []string{value}
	}
	return nil
}
