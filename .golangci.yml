version: "2"
linters:
  default: standard
  enable: [bodyclose, copyloopvar, errorlint, gocritic, intrange, misspell, nilerr, noctx, revive, unconvert, unparam, usestdlibvars, wastedassign]
  settings:
    staticcheck:
      checks: [all]
  exclusions:
    presets: [std-error-handling]
    rules:
      # The benchmark is a script, with nothing to cancel.
      - { path: ^bench/, linters: [noctx] }
      # NFC and NFD are the standard's names.
      - { path: ^internal/unicode/nf/, linters: [revive], text: stutters }
formatters:
  enable: [gofmt]
