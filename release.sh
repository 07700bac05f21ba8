#!/usr/bin/env bash
# Builds static archives and their checksums in dist/. Usage: ./release.sh VERSION
# It needs Go, git, GNU tar and GNU coreutils. The same commit and toolchain give the same bytes.
set -euo pipefail
cd "$(dirname "$0")"
version=${1:?usage: ./release.sh VERSION}
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p dist
archives=()
# A test holds the manual's links and examples to this list.
shipped=(README.md LICENSE NOTICE docs deploy testdata/*.csv testdata/*.txt)

for target in {linux,darwin,windows}/{amd64,arm64}; do
  export GOOS=${target%/*} GOARCH=${target#*/} CGO_ENABLED=0
  name=ensscan_${version}_${GOOS}_$GOARCH
  dir=$stage/$name
  mkdir -p "$dir"
  go build -trimpath -buildvcs=true -ldflags "-s -w -X github.com/ensscan/ensscan/internal/render/view.release=$version" -o "$dir/" ./cmd/ensscan
  cp -R --parents "${shipped[@]}" "$dir"
  go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/ensscan | sort -u | while read -r module source; do
    mkdir -p "$dir/licenses/$module"
    find "$source" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) -exec install -m 644 {} "$dir/licenses/$module" \;
  done
  install -D -m 644 "$(go env GOROOT)/LICENSE" "$dir/licenses/go/LICENSE"

  stamp=$(git log -1 --format=%ct)
  if [[ $GOOS == windows ]]; then # git writes zip files, which saves needing zip
    archives+=("$name.zip")
    git init -q --bare "$stage/git"
    staged=(git --git-dir="$stage/git" --work-tree="$dir" -c core.autocrlf=false -c user.name=ensscan -c user.email=)
    "${staged[@]}" add -A -f
    commit=$(GIT_AUTHOR_DATE="@$stamp +0000" GIT_COMMITTER_DATE="@$stamp +0000" "${staged[@]}" commit-tree -m "$name" "$("${staged[@]}" write-tree)")
    TZ=UTC "${staged[@]}" archive --format=zip --prefix="$name/" "$commit" >"dist/$name.zip"
  else
    archives+=("$name.tar.gz")
    tar -C "$stage" --sort=name --mtime="@$stamp" --owner=0 --group=0 --numeric-owner -cf - "$name" | gzip -n >"dist/$name.tar.gz"
  fi
done
cd dist
sha256sum "${archives[@]}" | tee SHA256SUMS
