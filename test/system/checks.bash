# What the system tests share. Each runs from the top of the checkout, with a server of its own.
set -uo pipefail

suite=$(basename "$0" .sh)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Other people's files, which are read in place and may be absent.
# shellcheck disable=SC2034
public=../shared/public

# sql STATEMENTS [PSQL OPTION]...: prints the bare result, or the error. Variables work as :'name'.
sql() {
	psql -X -q -A -t -v ON_ERROR_STOP=1 "${@:2}" <<<"$1" 2>&1
}

# check NAME EXPECTED ACTUAL
check() {
	if [[ $3 == "$2" ]]; then
		echo "ok $suite: $1"
	else
		echo "FAILED $suite: $1"
		printf '    expected: %s\n    got:      %s\n' "${2:0:1000}" "${3:0:1000}"
	fi
}

# check_contains NAME PART ACTUAL
check_contains() {
	if [[ $3 == *"$2"* ]]; then check "$1" "$2" "$2"; else check "$1" "... $2 ..." "$3"; fi
}

# skip NAME REASON
skip() {
	echo "skipped $suite: $1 ($2)"
}
