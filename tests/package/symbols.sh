#!/bin/bash
# symbols.sh BUILD: the shared libraries export what the lists here name, which is what the public
# headers declare. A released symbol stays for good, so adding one takes an edit to its list.
source "$(dirname "$0")/common.sh"
build=$(realpath "$1")
export LC_ALL=C

for library in nearpath nearpath-formats; do
  check "lib$library exports its list" "$(cat "$root/tests/package/$library.symbols")" \
    "$(nm --dynamic --defined-only --format=just-symbols "$build/lib$library.so" | sort)"
done
check "the headers declare the same" "$(sort "$root"/tests/package/*.symbols)" \
  "$(cat "$root"/include/*.h | grep -v '^#' | tr '\n' ' ' |
     grep -oP 'NEARPATH_API[^;(]*?\Knearpath_\w+(?=\()' | sort)"
# A static link takes the first of two definitions without a word.
check "no internal name is defined twice" "" \
  "$(nm --defined-only --extern-only --format=just-symbols "$build"/libnearpath{,-formats}.a |
     grep '^np_' | sort | uniq -d)"
finish
