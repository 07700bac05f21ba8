package server

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"net/http"
	"slices"

	"github.com/VictoriaMetrics/metrics"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/render/web"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

var (
	//go:embed openapi.json
	openAPI []byte
	//go:embed checker.html
	checkerBody string
	//go:embed checker.js
	checkerScript string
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
		{"/v1/check", both, false, (*exchange).check},
		{"/v1/compare", both, false, (*exchange).compare},
		{"/v1/normalize", both, false, (*exchange).normalize},
		{"/v1/inspect", both, false, (*exchange).inspect},
		{"/v1/scripts", both, false, (*exchange).scripts},
		{"/v1/variants", both, false, (*exchange).variants},
		{"/v1/claim", post, true, (*exchange).claim},
		{"/v1/remove", post, true, (*exchange).remove},
		{"/v1/openapi.json", get, false, (*exchange).document},
		{"/healthz", get, false, (*exchange).health},
		{"/readyz", get, false, (*exchange).ready},
		{"/metrics", get, false, (*exchange).expose},
		{"/{$}", get, false, (*exchange).page},
	}
}

func (x *exchange) profile() normalize.Profile { return x.screener.Matcher().Options().Profile }

func (x *exchange) checkOne(input string, sensitivity screen.Sensitivity) (view.Check, error) {
	return withIndex(x, func(ctx context.Context) (view.Check, error) {
		result, err := x.screener.WithSensitivity(sensitivity).Check(ctx, input)
		if err != nil {
			return view.Check{}, err
		}
		x.metrics.GetOrCreateCounter(`ensscan_verdicts_total{verdict="` + result.Verdict.String() + `"}`).Inc()
		return view.CheckOf(result), nil
	})
}

func (x *exchange) check() error {
	in, err := x.parse("name", "names", "sensitivity")
	if err != nil {
		return err
	}
	sensitivity, err := in.sensitivity()
	switch {
	case err != nil:
		return err
	case in.Name != nil:
		result, err := x.checkOne(*in.Name, sensitivity)
		if err != nil {
			return err
		}
		return reply(x, http.StatusOK, result)
	case len(in.Names) > x.MaxBatch:
		message := fmt.Sprintf("a batch holds at most %d names", x.MaxBatch)
		return &problem{http.StatusRequestEntityTooLarge, "batch-too-large", message}
	case slices.Contains(in.Names, nil):
		return badRequest(`"names" holds a null`)
	}
	results := make([]view.Check, len(in.Names))
	for i, input := range in.Names {
		results[i], err = x.checkOne(*input, sensitivity)
		if err != nil {
			return err
		}
	}
	return reply(x, http.StatusOK, struct {
		Results []view.Check `json:"results"`
	}{results})
}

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
	limit := *cmp.Or(in.Limit, new(50))
	if limit < 1 || limit > maxVariants {
		return badRequest(fmt.Sprintf(`"limit" must be from 1 to %d`, maxVariants))
	}
	variants, err := withIndex(x, func(ctx context.Context) ([]view.Variant, error) {
		list := view.Variants(x.screener.Matcher(), *in.Name, view.VariantOptions{Limit: limit, Typos: in.Typos})
		return list, view.MarkRegistered(ctx, list, x.screener.indexes)
	})
	if err != nil {
		return err
	}
	return reply(x, http.StatusOK, struct {
		Variants []view.Variant `json:"variants"`
	}{variants})
}

func (x *exchange) claim() error {
	in, err := x.parse("name", "owner", "sensitivity")
	if err != nil {
		return err
	}
	sensitivity, err := in.sensitivity()
	if err != nil {
		return err
	}
	claim, err := withIndex(x, func(ctx context.Context) (view.Check, error) {
		return view.Claim(ctx, x.screener.WithSensitivity(sensitivity), *in.Name, in.Owner, x.FailOn)
	})
	switch {
	case err != nil:
		return err
	case *claim.Stored:
		return reply(x, http.StatusCreated, claim)
	}
	return reply(x, http.StatusConflict, claim)
}

func (x *exchange) remove() error {
	in, err := x.parse("name")
	if err != nil {
		return err
	}
	removed, err := withIndex(x, func(ctx context.Context) (int, error) {
		return x.screener.indexes[0].Remove(ctx, registry.Entries(x.screener.Matcher(), *in.Name))
	})
	if err != nil {
		return err
	}
	return reply(x, http.StatusOK, view.RemovalOf(*in.Name, removed > 0))
}

type condition struct {
	Status string `json:"status"`
}

func (x *exchange) health() error { return reply(x, http.StatusOK, condition{"ok"}) }

func (x *exchange) ready() error {
	ready, err := withIndex(x, func(ctx context.Context) (condition, error) {
		return condition{"ready"}, x.screener.indexes[0].Ping(ctx)
	})
	if err != nil {
		return err
	}
	return reply(x, http.StatusOK, ready)
}

func (x *exchange) expose() error {
	var body bytes.Buffer
	x.metrics.WritePrometheus(&body)
	metrics.WriteProcessMetrics(&body)
	x.send(http.StatusOK, "text/plain; version=0.0.4; charset=utf-8", body.Bytes())
	return nil
}

func (x *exchange) document() error {
	x.send(http.StatusOK, "application/json", openAPI)
	return nil
}

func (x *exchange) page() error {
	page := web.Served("ensscan", checkerBody, checkerScript)
	x.w.Header().Set("Content-Security-Policy", page.Policy+"; frame-ancestors 'none'")
	x.send(http.StatusOK, "text/html; charset=utf-8", []byte(page.Head+page.Tail))
	return nil
}
