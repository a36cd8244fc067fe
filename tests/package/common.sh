# Sourced by the scripts here. Gives them $root, and a folder $work outside it that goes at exit.
set -euo pipefail

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
passed=0

# check WHAT EXPECTED ACTUAL
check() {
  if [ "$2" != "$3" ]; then
    echo "FAILED: $1" >&2
    diff <(echo "$2") <(echo "$3") >&2
    exit 1
  fi
  echo "ok: $1"
  passed=$((passed + 1))
}

# Shows a command's output only if it fails.
quietly() {
  "$@" > "$work/log" 2>&1 || { cat "$work/log" >&2; echo "FAILED: $*" >&2; exit 1; }
}

# check_command WHAT PROGRAM
check_command() {
  check "$1" '"lower": "2"' \
    "$(printf 's a 0.1\na t 0.2\ns t 0.3\n' | "$2" count - --max 0.3 --json | grep -o '"lower": *"2"' | head -1)"
}

finish() {
  echo "$passed passed, 0 failed"
}
