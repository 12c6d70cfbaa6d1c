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
          go-version: "1.26"
          check-latest: true
      - run: .ci/run

  certify:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
          check-latest: true
      # HEAD is the merge commit, and its first parent the base as it was merged. The
      # event's base.sha can be older, and would blame others' changes on this one.
      - name: Certify the change against its base
        run: go run ./cmd/fehcheck certify --against HEAD^1 --time 45s
      - if: ${{ !cancelled() }}
        run: cat reports/latest/certificate.md >>"$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: certificate
          path: reports/latest
