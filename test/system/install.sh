#!/usr/bin/env bash
# The packages and the tarball each give a working installation, here of the private server.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

server_root=$PGHOST
version=$(sql "SELECT extversion FROM pg_extension WHERE extname = 'qdet'")
scripts=$(printf '%s\n' qdet--*.sql | LC_ALL=C sort | xargs)

files_in() {
	(cd "$1" && find . -type f -name '*qdet*' -printf '%f\n' | LC_ALL=C sort | xargs)
}

# measure DATABASE: in a new one. A dot product of 8 takes one level of products and 7 or 3 of sums.
measure() {
	createdb "$1"
	sql "CREATE EXTENSION qdet; SELECT qdet.load_library() > 0;
		SELECT height, balanced_height FROM qdet.study('dot', '{\"n\": 8}')" -d "$1" | xargs -d '\n'
}

# heights COMMAND: of the same dot product.
heights() {
	"$1" analyse src/library/dot.c n=8 | awk '$1 == "height" && !seen++ { print $2, $3 }'
}

check "make install puts its files under DESTDIR" \
	"libqdet-openmp.a libqdet-trace.so qdet $scripts qdet-compile qdet-executor qdet-executor.1 qdet-serve qdet.1 qdet.control qdet.so" "$(files_in "$server_root/usr")"
check "the server's library needs neither MPI, OpenMP nor BLAS" libjansson \
	"$(ldd "$server_root$("$PG_CONFIG" --pkglibdir)/qdet.so" | grep -oE '^\s*lib\w*(jansson|mpi|omp|blas)' | xargs)"
make -s uninstall DESTDIR="$server_root"
check "make uninstall takes them away" "" "$(files_in "$server_root/usr")"
check_contains "and the server has no other copy" 'extension "qdet" is not available' "$(measure bare)"

check_packages() {
	local extension executor_package cli_package web_package trace_package unpacked=$scratch/unpacked

	{ read -r extension && read -r executor_package && read -r cli_package && read -r web_package &&
		read -r trace_package; } < <(make -s deb)
	check "the extension's package needs the server and jansson, and no MPI" \
		"postgresql libc libjansson" \
		"$(dpkg-deb -f "$extension" Depends | grep -oP '(^|, )\K[a-z]+' | xargs)"
	check "the executor's package needs its libraries, and no server" \
		"libfftw libopenblas libopenmpi libpq openmpi" \
		"$(dpkg-deb -f "$executor_package" Depends |
			grep -oP '(^|, )\K(lib(fftw|openblas|openmpi|pq)|openmpi|postgresql)' | sort | xargs)"

	dpkg-deb -x "$extension" "$unpacked"
	check "the extension's package holds the extension alone" \
		"$scripts qdet.control qdet.so" "$(files_in "$unpacked")"
	dpkg-deb -x "$executor_package" "$unpacked"
	cp -R "$unpacked/usr" "$server_root"
	check "the packaged extension works" "t 8|4" "$(measure packaged)"

	sql "SELECT qdet.grant_executor('worker'), qdet.submit('y = x * x', '{\"x\": 3}')" -d packaged >/dev/null
	(cd / && PATH=$unpacked/usr/bin:$PATH drain 1 -d packaged)
	check "the packaged executor works" '{"y": 9}' "$(sql 'SELECT result FROM qdet.jobs' -d packaged)"
	make -s uninstall DESTDIR="$server_root"

	check "the command's package needs jansson, libpq and zlib alone" "libc libjansson libpq zlib" \
		"$(dpkg-deb -f "$cli_package" Depends | grep -oP '(^|, )\K[a-z]+' | xargs)"
	dpkg-deb -x "$cli_package" "$scratch/cli"
	check "the packaged command works" "qdet qdet.1.gz 8 4" \
		"$(files_in "$scratch/cli") $(heights "$scratch/cli/usr/bin/qdet")"

	check_contains "without the web part, the command says what to install" "qdet-web" \
		"$("$scratch/cli/usr/bin/qdet" serve 2>&1)"
	dpkg-deb -x "$web_package" "$scratch/cli"
	check "the packaged web part runs" "qdet $version" "$("$scratch/cli/usr/bin/qdet" serve --version 2>&1)"

	echo 'int main(int n, char **words) { return n * 0.5 * 0.5 > 1; }' >"$scratch/half.c"
	check_contains "without the trace part, the command says what to install" "qdet-trace" \
		"$("$scratch/cli/usr/bin/qdet" cc "$scratch/half.c" -o "$scratch/half" 2>&1)"
	check "only that part's package needs LLVM" "$trace_package" "$(
		for package in "$extension" "$executor_package" "$cli_package" "$web_package" "$trace_package"; do
			dpkg-deb -f "$package" Depends | grep -qE 'llvm|clang' && echo "$package"
		done
	)"
	dpkg-deb -x "$trace_package" "$scratch/cli"
	"$scratch/cli/usr/bin/qdet" cc "$scratch/half.c" -o "$scratch/half"
	check "the packaged tracer measures two products and a comparison" 3 \
		"$("$scratch/cli/usr/bin/qdet" trace -- "$scratch/half" 2>&1 | awk '$1 == "height" { print $2 }')"
}

if command -v dpkg >/dev/null && [[ $("$PG_CONFIG" --pkglibdir) == /usr/lib/postgresql/* ]]; then
	check_packages
else
	skip "the packages" "the server is not one of Debian's"
fi

# The one build here: unoptimised, as on a server with no MPI or LLVM, and with spaces in every path.
mkdir "$scratch/my sources"
tar -xf "$(make -s dist)" -C "$scratch/my sources"
cd "$scratch/my sources/qdet-$version" || exit
ln -s "$PG_CONFIG" ../pg_config
export CFLAGS=-O0
make=(make -s -j"$(getconf _NPROCESSORS_ONLN)" PG_CONFIG=../pg_config MPICC=no-mpicc LLVM_CONFIG=no-llvm-config COPT='-O0 -g0')

"${make[@]}" PARTS=cli PG_CONFIG=no-pg_config CPPFLAGS="-I$("$PG_CONFIG" --includedir)" \
	LDFLAGS="-L$("$PG_CONFIG" --libdir)" install DESTDIR=../alone
check "the command builds and installs with no server and no MPI" "qdet qdet.1 8 4" \
	"$(files_in ../alone) $(heights ../alone/usr/local/bin/qdet)"

notice=$("${make[@]}" 2>&1 && "${make[@]}" install DESTDIR='../my stage' 2>/dev/null)
check "the tarball builds and installs with no MPI" "0 qdet $scripts qdet-serve qdet.1 qdet.control qdet.so" \
	"$? $(files_in '../my stage')"
check_contains "it tells what it left out" "qdet-executor is not built" "$notice"
check_contains "and what the tracer needs" "need-packages trace" "$notice"
check "the demo builds nothing that needs LLVM" 0 "$(make -n demo | grep -c trace.mk)"
cp -R '../my stage/.' "$server_root"
check "the tarball's extension works" "t 8|4" "$(measure unpacked)"

"${make[@]}" PARTS=executor 2>/dev/null
check "an executor that is asked for by name is not left out in silence" 2 $?
check "the tarball can make itself" "$(tar -tf "$OLDPWD/build/qdet-$version.tar.gz" | sort)" \
	"$(tar -tf "$(make -s dist)" | sort)"

cat >../other_pg_config <<EOT
#!/bin/sh
'$PG_CONFIG' "\$@" | sed 's|^$("$PG_CONFIG" --includedir-server)\$|&/.|'
EOT
chmod +x ../other_pg_config
check "objects are kept for the same server, and made anew for another" "0 1" "$(
	for server in pg_config other_pg_config; do
		make -n PARTS=extension PG_CONFIG="../$server" | grep -c -- '-o src/pg/host.o'
	done | xargs
)"
