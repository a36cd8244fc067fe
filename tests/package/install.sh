#!/bin/bash
# install.sh BUILD: installs a finished build, moves the tree, and builds clients against it, as C
# and as C++, shared and static, through pkg-config and through CMake.
source "$(dirname "$0")/common.sh"
build=$(realpath "$1")
cd "$work"

quietly cmake --install "$build" --prefix "$work/first"
mv first prefix
libraries=$(dirname "$(find "$work/prefix" -name libnearpath.so)")
for file in share/man/man1/nearpath.1 share/bash-completion/completions/nearpath; do
  check "$file is installed" "prefix/$file" "$(ls "prefix/$file")"
done
for library in libnearpath libnearpath-formats; do
  check "$library is versioned" "$library.so.0" \
    "$(objdump -p "$libraries/$library.so" | awk '$1 == "SONAME" {print $2}')"
done
check "no installed file names the checkout" "" \
  "$(grep -rlF -e "$root" -e "$build" "$libraries/cmake" "$libraries/pkgconfig" || true)"
check_command "the command runs" prefix/bin/nearpath

mkdir client
cp "$root"/examples/{count,read,arrays}.c "$root/tests/package/client/CMakeLists.txt" client
cp client/count.c client/count.cpp
cp client/read.c client/read.cpp
printf 'from,to,cost\ns,a,0.1\na,t,0.2\ns,t,0.3\ns,t,0.4\n' > graph.csv
counted=$(cat "$root/tests/package/count.expected")
read="between 2 and 2 paths"

export PKG_CONFIG_PATH=$libraries/pkgconfig
for language in "cc -std=c11 c" "c++ -std=c++11 cpp"; do
  read -r compiler standard suffix <<< "$language"
  compile=("$compiler" "$standard" -Wall -Wextra -Wpedantic -Werror "-Wl,-rpath,$libraries")
  quietly "${compile[@]}" "client/count.$suffix" $(pkg-config --cflags --libs nearpath) -o count
  check "count.$suffix with pkg-config" "$counted" "$(./count)"
  quietly "${compile[@]}" "client/read.$suffix" $(pkg-config --cflags --libs nearpath-formats) -o read
  check "read.$suffix with pkg-config" "$read" "$(./read graph.csv 10%)"
  for header in prefix/include/*.h; do
    quietly "${compile[@]}" -fsyntax-only -Iprefix/include -x "${suffix/pp/++}" "$header"
  done
done

quietly cc client/arrays.c $(pkg-config --cflags --libs nearpath) -o arrays \
  -Wl,-rpath,"$(pkg-config --variable=libdir nearpath)"
check "arrays.c under a private prefix" "2 paths of length 0.3" "$(./arrays)"

quietly cmake -S client -B client/build -DCMAKE_PREFIX_PATH="$work/prefix"
quietly cmake --build client/build
for suffix in c cpp; do
  check "count.$suffix with CMake" "$counted" "$("client/build/count_$suffix")"
  check "read.$suffix with CMake" "$read" "$("client/build/read_$suffix" graph.csv 10%)"
done

# The manual's two commands. No program may now find a shared library of ours.
quietly cc -static client/count.c $(pkg-config --static --cflags --libs nearpath) -o count
quietly cc client/read.c -o read \
  $(pkg-config --static --cflags --libs nearpath-formats | sed -E 's/-l(nearpath[^ ]*)/-l:lib\1.a/g')
rm "$libraries"/libnearpath*.so*
check "a static count with pkg-config" "$counted" "$(./count)"
check "a static read with pkg-config" "$read" "$(./read graph.csv 10%)"
check "a static count with CMake" "$counted" "$(client/build/count_static)"
check "a static read with CMake" "$read" "$(client/build/read_static graph.csv 10%)"
check "the archives define only names of ours" "" \
  "$(nm --defined-only --extern-only --format=just-symbols "$libraries"/libnearpath*.a |
     grep -vE '^(np_|nearpath_|\.gomp_critical_user_|$)|:$' || true)"
finish
