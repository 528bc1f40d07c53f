name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yml

  release:
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - name: Check that the tag is the manifest's version
        run: test "$GITHUB_REF_NAME" = "v$(jq -r .version custom_components/lp50xx/manifest.json)"
      - run: script/package
      - run: gh release create "$GITHUB_REF_NAME" dist/lp50xx.zip --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
