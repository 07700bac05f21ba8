package server

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"math"
	"net/http"
	"slices"

	"github.com/VictoriaMetrics/metrics"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/render/web"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/normalize"
)

var (
	//go:embed openapi.json
	openAPI []byte
	//go:embed checker.html
	checkerBody string
	//go:embed checker.js
	checkerScript string
	//go:embed review.html
	reviewBody string
	//go:embed review.css
	reviewStyle string
	//go:embed review.js
	reviewScript string
)

// The limits of the routes whose replies are many times the size of a name.
const (
	maxExplained = 1024
	maxVariants  = 1000
)

func (s *service) routes() []route {
	get, post := []string{http.MethodGet, http.MethodHead}, []string{http.MethodPost}
	both := slices.Concat(get, post)
	return []route{
		{"/v1/check", both, crossOrigin, (*exchange).check},
		{"/v1/compare", both, crossOrigin, (*exchange).compare},
		{"/v1/normalize", both, crossOrigin, (*exchange).normalize},
		{"/v1/inspect", both, crossOrigin, (*exchange).inspect},
		{"/v1/scripts", both, crossOrigin, (*exchange).scripts},
		{"/v1/variants", both, crossOrigin, (*exchange).variants},
		{"/v1/claim", post, byToken, (*exchange).claim},
		{"/v1/remove", post, byToken, (*exchange).remove},
		{"/v1/reviews", get, byToken, (*exchange).listCases},
		{"/v1/reviews/case", get, byToken, (*exchange).showCase},
		{"/v1/reviews/allow", post, byToken, deciding(store.CaseAllowed)},
		{"/v1/reviews/block", post, byToken, deciding(store.CaseBlocked)},
		{"/v1/reviews/reopen", post, byToken, deciding(store.CaseOpen)},
		{"/v1/openapi.json", get, crossOrigin, (*exchange).document},
		{"/healthz", get, sameOrigin, (*exchange).health},
		{"/readyz", get, sameOrigin, (*exchange).ready},
		{"/metrics", get, sameOrigin, (*exchange).expose},
		{"/review", get, sameOrigin, page("ensscan review", reviewBody, reviewStyle, reviewScript)},
		{"/{$}", get, sameOrigin, page("ensscan", checkerBody, "", checkerScript)},
	}
}

func (x *exchange) profile() normalize.Profile { return x.screener.Matcher().Options().Profile }

func (x *exchange) compare() error {
	in, err := x.parse("a", "b")
	if err != nil {
		return err
	}
	if in.A == nil || in.B == nil {
		return badRequest(`give the two names as "a" and "b"`)
	}
	a, b := x.screener.Matcher().Name(*in.A), x.screener.Matcher().Name(*in.B)
	if (*name.Name)(a).TooComplex() || (*name.Name)(b).TooComplex() {
		message := fmt.Sprintf("this route takes names of up to %d bytes and %d labels", name.MaxBytes, name.MaxLabels)
		return &problem{http.StatusRequestEntityTooLarge, "name-too-large", message}
	}
	return reply(x, http.StatusOK, view.Compared(*in.A, *in.B, a.Compare(b)))
}

func (x *exchange) normalize() error {
	in, err := x.parse("name", "beautify", "fragment", "hash", "ascii")
	if err != nil {
		return err
	}
	if err := in.Validate(); err != nil {
		return badRequest(err.Error())
	}
	return reply(x, http.StatusOK, view.Normalize(x.profile(), *in.Name, false, in.NormalizeOptions))
}

// parseShort is parse for a route that takes only short names.
func (x *exchange) parseShort(takes ...string) (*request, error) {
	in, err := x.parse(takes...)
	if err == nil && len(*in.Name) > maxExplained {
		message := fmt.Sprintf("this route takes names of up to %d bytes", maxExplained)
		return nil, &problem{http.StatusRequestEntityTooLarge, "name-too-large", message}
	}
	return in, err
}

func (x *exchange) inspect() error {
	in, err := x.parseShort("name")
	if err != nil {
		return err
	}
	return reply(x, http.StatusOK, view.Inspect(x.screener.Matcher(), *in.Name))
}

func (x *exchange) scripts() error {
	in, err := x.parseShort("name", "allow")
	if err != nil {
		return err
	}
	if in.Allow != "" && !slices.Contains(view.Allows(), in.Allow) {
		return badRequest(fmt.Sprintf(`"allow" must be one of %s`, view.Allows()))
	}
	return reply(x, http.StatusOK, view.ScriptsOf(x.profile(), *in.Name, view.ScriptsOptions{Allow: in.Allow, List: 3}))
}

func (x *exchange) variants() error {
	in, err := x.parseShort("name", "limit", "typos")
	if err != nil {
		return err
	}
	limit, err := in.limit(maxVariants)
	if err != nil {
		return err
	}
	variants, err := withIndex(x, func(ctx context.Context) ([]view.Variant, error) {
		list := view.Variants(x.screener.Matcher(), *in.Name, view.VariantOptions{Limit: limit, Typos: in.Typos})
		return list, view.MarkRegistered(ctx, list, x.screener.options.Indexes)
	})
	if err != nil {
		return err
	}
	return reply(x, http.StatusOK, struct {
		Variants []view.Variant `json:"variants"`
	}{variants})
}

type condition struct {
	Status string `json:"status"`
}

func (x *exchange) health() error { return reply(x, http.StatusOK, condition{"ok"}) }

func (x *exchange) ready() error {
	ready, err := withIndex(x, func(ctx context.Context) (condition, error) {
		return condition{"ready"}, x.screener.options.Indexes[0].Ping(ctx)
	})
	if err != nil {
		return err
	}
	return reply(x, http.StatusOK, ready)
}

func (x *exchange) expose() error {
	var body bytes.Buffer
	x.metrics.WritePrometheus(&body)
	open, err := withIndex(x, func(ctx context.Context) (int, error) {
		return x.screener.Index().CountCases(ctx, []store.State{store.CaseOpen}, store.Filter{}, math.MaxInt32)
	})
	if err == nil { // the other figures matter most while the database is down
		metrics.WriteGaugeUint64(&body, "ensscan_open_cases", uint64(open))
	}
	metrics.WriteProcessMetrics(&body)
	x.send(http.StatusOK, "text/plain; version=0.0.4; charset=utf-8", body.Bytes())
	return nil
}

func (x *exchange) document() error {
	x.send(http.StatusOK, "application/json", openAPI)
	return nil
}

func page(title, body, style, script string) func(*exchange) error {
	return func(x *exchange) error {
		page := web.Served(title, body, style, script)
		x.w.Header().Set("Content-Security-Policy", page.Policy+"; frame-ancestors 'none'")
		x.send(http.StatusOK, "text/html; charset=utf-8", []byte(page.Head+page.Tail))
		return nil
	}
}
