// Package web builds self-contained pages in one style: the HTML report, and those of the service.
//
// Names never enter their markup. Scripts receive them as JSON and add them as
// text nodes, under a policy that lets only those scripts run.
package web

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
)

var (
	//go:embed style.css
	style string
	//go:embed names.js
	namesScript string
	//go:embed marks.js
	marksScript string
	//go:embed report.html
	reportBody string
	//go:embed cards.js
	cardsScript string
	//go:embed summary.js
	summaryScript string
	//go:embed report.js
	reportScript string
)

// Page is a self-contained page. Its JSON data, if it has any, goes between Head and Tail.
type Page struct {
	Head, Tail string
	// Policy is its Content-Security-Policy.
	Policy string
}

// Report returns the page that draws an audit, pairs or checks.
func Report() Page {
	return build("ensscan report", reportBody, style, cardsScript+summaryScript+reportScript, "'none'")
}

// Served returns a page whose script may ask the service that it came from.
func Served(title, body, ownStyle, script string) Page {
	return build(title, body, style+ownStyle, script, "'self'")
}

// sourceHash lets a policy allow one inline style or script.
func sourceHash(source string) string {
	sum := sha256.Sum256([]byte(source))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func build(title, body, style, own, connect string) Page {
	const closed = "default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'"
	script := namesScript + marksScript + own
	inline := "style-src " + sourceHash(style) + "; script-src " + sourceHash(script)
	policy := closed + "; connect-src " + connect + "; " + inline
	return Page{
		Head: `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="` + policy + `">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>` + title + `</title>
<style>` + style + `</style>
</head>
<body>
` + body + `<script type="application/json" id="data">`,
		Tail:   "</script>\n<script type=\"module\">" + script + "</script>\n</body>\n</html>\n",
		Policy: policy,
	}
}
