package server

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// parseOrigins writes each origin as a browser does, and refuses what none would ever send.
func parseOrigins(given []string) ([]string, error) {
	defaultPorts := map[string]string{"http": ":80", "https": ":443"}
	var origins []string
	for _, text := range given {
		origin := strings.ToLower(strings.TrimSuffix(strings.TrimSpace(text), "/"))
		if origin == "*" {
			origins = append(origins, origin)
			continue
		}
		u, err := url.Parse(origin)
		if err != nil || u.Host == "" || origin != u.Scheme+"://"+u.Host || strings.Contains(origin, "*") {
			return nil, fmt.Errorf("%+q is no origin; write one as https://app.example, or * for any", text)
		}
		origins = append(origins, strings.TrimSuffix(origin, defaultPorts[u.Scheme]))
	}
	return origins, nil
}

// allowOrigin lets the page that sent the request read the reply, if its origin is listed.
func (x *exchange) allowOrigin() bool {
	if len(x.Origins) == 0 {
		return false
	}
	header, origin := x.w.Header(), x.r.Header.Get("Origin")
	header.Set("Vary", "Origin")
	switch {
	case slices.Contains(x.Origins, "*"):
		origin = "*"
	case !slices.Contains(x.Origins, origin):
		return false
	}
	header.Set("Access-Control-Allow-Origin", origin)
	return true
}

func (x *exchange) answerPreflight(r route) {
	header := x.w.Header()
	header.Set("Access-Control-Allow-Methods", strings.Join(r.methods, ", "))
	header.Set("Access-Control-Allow-Headers", "Content-Type")
	header.Set("Access-Control-Max-Age", "3600")
	x.status = http.StatusNoContent
	x.w.WriteHeader(x.status)
}
