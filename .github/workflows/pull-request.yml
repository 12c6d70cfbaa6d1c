name: pull request
on: pull_request
permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      - run: .ci/run

  certify:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      - name: Certify the change against its base
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        run: go run ./cmd/fehcheck certify --against "$BASE" --time 45s
      - if: ${{ !cancelled() }}
        run: cat reports/latest/certificate.md >>"$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: certificate
          path: reports/latest
