#!/usr/bin/env bash
# The server of "qdet serve", through HTTP: whom it serves, its logins, its limits, and a crowd.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

src/dev/need-packages http

servers=()
trap 'kill "${servers[@]}" 2>/dev/null; rm -rf "$scratch"' EXIT

# serve [OPTION]...: starts one for visitors, and sets $port.
serve() {
	rm -f "$scratch/address"
	mkfifo "$scratch/address"
	PGUSER=visitor PGPASSWORD=ann-secret qdet serve --port 0 "$@" >"$scratch/address" 2>>"$scratch/log" &
	servers+=($!)
	port=$(sed -E 's|.*:([0-9]+)/$|\1|; q' "$scratch/address")
}

# call NAME BODY [CURL OPTION]...: prints the status, and then the reply.
call() {
	curl -s --noproxy '*' -o "$scratch/reply.$BASHPID" -w '%{http_code} ' -H 'Content-Type: application/json' \
		--data-binary "$2" "${@:3}" "http://127.0.0.1:$port/api/$1"
	cat "$scratch/reply.$BASHPID" 2>/dev/null
}

status() { call "$@" | awk 'NR == 1 { print $1 }'; }
get() { curl -s --noproxy '*' --path-as-is "${@:2}" "http://127.0.0.1:$port$1"; }
log_in() { call login "{\"user\": \"$1\", \"password\": \"$2\"}" -c "$scratch/$1.cookies" "${@:3}"; }
add_as() { call add_algorithm "{\"name\": \"$2\"}" -b "$scratch/$1.cookies"; }

# await_running COUNT: until the database has that many of the server's statements at work.
await_running() {
	local running
	for _ in {1..100}; do
		running=$(sql "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'qdet serve' AND query ~ 'analysis'")
		[[ $running == "$1" ]] && break
		sleep 0.05
	done
	echo "$running"
}

dot='{"program": "double f(int n, double *a) { double s = 0; for (int i = 0; i < n; i++) s += a[i] * a[i]; return s; }"'
endless='{"program": "double f(double x) { for (;;) {} return x; }"}'

sql "CREATE ROLE visitor LOGIN; CREATE ROLE trusted LOGIN PASSWORD 'secret'; CREATE ROLE reader LOGIN PASSWORD 'secret';
	CREATE ROLE ann LOGIN PASSWORD 'ann-secret'; CREATE ROLE bob LOGIN PASSWORD 'secret';
	ALTER ROLE visitor SET qdet.max_steps = 2000000000;
	SELECT grant_editor('trusted'), grant_author('ann'), grant_author('bob')" -o /dev/null
printf '%s\n' 'local all postgres,visitor,trusted trust' 'local all all scram-sha-256' >"$(sql 'SHOW hba_file')"
sql 'SELECT pg_reload_conf()' -o /dev/null

refusal() { timeout 10 qdet serve --port 0 "$@" 2>&1; }
check_contains "visitors are not served as a superuser" '"postgres", which is a superuser' "$(refusal)"
check_contains "nor as one in disguise" "superuser" "$(refusal -d "options='-c role=visitor'")"
check_contains "nor as an editor" '"trusted", which may write' "$(refusal -d user=trusted)"
check_contains "nor as an author" '"bob", which may write' "$(refusal -d 'user=bob password=secret')"
check_contains "a database without the extension" "CREATE EXTENSION" "$(refusal -d template1)"
check "a wrong call" 2 "$(refusal --origin example.edu/qdet >/dev/null || echo $?)"

serve --origin https://QDET.example.edu/ --time-limit 60 --memory-limit 64
check_contains "a port that is taken" "cannot listen on port $port" "$(refusal -d user=visitor --port "$port")"
check "it listens on loopback" 1 "$(grep -c " 0100007F:$(printf %04X "$port") 00000000:0000 0A " /proc/net/tcp)"

# A client that never finishes its headers, which the end of this file looks at again.
exec {trickler}<>"/dev/tcp/127.0.0.1/$port"
printf 'GET / HTTP/1.1\r\nHost: localhost\r\n' >&"$trickler"

page=$(get / -i)
nonce=$(grep -oP "default-src 'none'.*script-src 'nonce-\K\w+" <<<"$page")
check_contains "the page's policy admits its own script" "<script nonce=\"${nonce:-none}\"" "$page"
check "by a nonce that is used once" 0 "$(get / | grep -c "$nonce")"
check "no file is served" "404 404 404" "$(for path in /README.md /../../etc/passwd /src/web/requests.sql; do
	get $path -o /dev/null -w '%{http_code}\n'
done | xargs)"
check_contains "and none is read as a header" '"height": 1,' "$(echo '#error read' >"$scratch/x.h" && chmod a+rx "$scratch" &&
	call analysis "{\"program\": \"#include <$scratch/x.h>\\ndouble f(double x) { return x * x; }\"}")"

check_contains "a visitor analyses" '"height": 8,' "$(call analysis "$dot, \"params\": {\"n\": 8}}")"
check_contains "an error keeps its place" "at line 1, column 29" \
	"$(call analysis '{"program": "double f(double x) { return y; }"}')"
check "another site's name, or its page, is refused" "403 403 403 403 403" "$({
	get / -H 'Host: other.example' -o /dev/null -w '%{http_code}\n'
	for header in 'Host: localhost.other.example' 'Origin: http://other.example' 'Origin: null' "Origin: http://127.0.0.1:1"; do
		status session '{}' -H "$header"
	done
} | xargs)"
check "its own page is served, also through the proxy, but only with TLS" "200 200 403" "$(
	for page in "http://127.0.0.1:$port" https://qdet.example.edu http://qdet.example.edu; do
		status session '{}' -H "Origin: $page" -H "Host: ${page#*//}"
	done | xargs
)"
check "a form cannot make a call, nor a link" "415 405" \
	"$(get /api/logout -d x -o /dev/null -w '%{http_code}') $(get /api/logout -o /dev/null -w '%{http_code}')"
printf '{"program": "\xff"}' >"$scratch/latin1"
printf '{}\0' >"$scratch/zero"
check "what is no JSON in UTF-8, or no call" "422 400 400 404" \
	"$(status analysis '{') $(status analysis "@$scratch/latin1") $(status analysis "@$scratch/zero") $(status drop '{}')"
head -c 3000000 /dev/zero | tr '\0' ' ' >"$scratch/large"
check "a body that is too large, however it is sent" "413 413 413" "$(
	for header in 'Expect: 100-continue' 'Expect:' 'Transfer-Encoding: chunked'; do
		status analysis "@$scratch/large" -H "$header"
	done | xargs
)"
check_contains "a call's memory is limited" "more than 65536 kB" "$(call analysis "$dot, \"params\": {\"n\": 5000000}}")"

check "a visitor cannot write" 401 "$(status add_algorithm '{"name": "x"}')"
check_contains "no login where no password is asked" "no password" "$(log_in trusted secret)"
check "nor with the server's own password in place of none" 401 "$(log_in ann '' | head -c 3)"
check "a name is no connection string" 401 "$(log_in 'ann user=postgres' ann-secret | head -c 3)"
check "a wrong name and a wrong password look alike" "$(log_in nobody x)" "$(log_in ann x)"
check_contains "the cookie is safe" "; Path=/; HttpOnly; SameSite=Strict; Secure" \
	"$(log_in ann ann-secret -i -H 'Origin: https://qdet.example.edu')"
log_in ann ann-secret >/dev/null
check "a value stays a value" "200 '); DROP TABLE algorithms; --|ann" \
	"$(add_as ann "'); DROP TABLE algorithms; --" | head -c 4)$(sql 'SELECT name, author FROM algorithms, algorithm_authors')"
log_in reader secret >/dev/null
check "a login has its role's rights and no more" 403 "$(add_as reader x | head -c 3)"

guesses=$(for guess in {1..12}; do log_in bob "guess $guess" | head -c 4 & done | xargs -n 1 | sort | uniq -c | xargs)
check "guesses are slowed, even if made at once" t "$([[ $guesses =~ ^[3-5]\ 401\ [7-9]\ 429$ ]] && echo t || echo "$guesses")"

call analysis "$endless" -m 60 &>/dev/null &
spinner=$!
check "one visitor is in an endless loop" 1 "$(await_running 1)"
check "while forty others get their answers" "$(seq 2 41 | xargs)" "$(for n in {2..41}; do
	call analysis "$dot, \"params\": {\"n\": $n}}" | grep -oP '^200 .* "height": \K\d+' &
done | sort -n | xargs)"
pkill -P "$spinner"
wait "$spinner" 2>/dev/null

call analysis "$endless" -m 0.5 >/dev/null
check_contains "hanging up cancels the statement" "0 canceling statement due to user request" \
	"$(await_running 0) $(grep -o 'canceling statement due to user request' "$PGHOST/server.log")"

"$QDET_PG_CTL" stop -m immediate
check "while the database is away, it says so and keeps the login" "503 503" \
	"$(status analysis "$dot}") $(add_as ann again | head -c 3)"
"$QDET_PG_CTL" start
check "afterwards all goes on" "200 200" "$(status analysis "$dot}") $(add_as ann again | head -c 3)"

sql "ALTER ROLE ann PASSWORD 'changed'"
check "a new password ends the session" 401 "$(add_as ann third | head -c 3)"
call logout '{}' -b "$scratch/reader.cookies" >/dev/null
check_contains "so does logging out, even for a copy of the cookie" '"user": null' "$(call session '{}' -b "$scratch/reader.cookies")"
sql "SELECT grant_editor('visitor')" -o /dev/null
check "visitors are not served once their role is an editor" 503 "$(status analysis "$dot}")"
sql "SELECT revoke_editor('visitor')" -o /dev/null
check "no password is logged" 0 "$(grep -c 'secret\|guess' "$scratch/log")"

serve --time-limit 1 --connections 1
call analysis "$endless" >"$scratch/endless" &
await_running 1 >/dev/null
check "a request waits for its turn" 200 "$(status analysis "$dot}")"
wait $!
check_contains "and a statement's time is limited" "statement timeout" "$(<"$scratch/endless")"

sql 'ALTER ROLE visitor CONNECTION LIMIT 1'
serve --memory-limit 1
check "requests wait while the database is full" "200 200 200 200 200 200" \
	"$(for _ in {1..6}; do status may_add '{}' & done | xargs)"
sql 'ALTER ROLE visitor CONNECTION LIMIT -1'

# await_status STATUS CALL BODY: prints that status once the call has it, or else the last one.
await_status() {
	local last
	for _ in {1..100}; do
		last=$(status "${@:2}")
		[[ $last == "$1" ]] && break
		sleep 0.05
	done
	echo "$last"
}

printf '{}%600000s' '' >"$scratch/padded"
sql "UPDATE algorithms SET description = repeat('x', 600000) WHERE name = 'again'"
exec {hoarder}<>"/dev/tcp/127.0.0.1/$port"
printf '%s\r\n' 'POST /api/may_add HTTP/1.1' 'Host: localhost' 'Content-Type: application/json' \
	'Content-Length: 2000000' '' "$(printf '%1500000s' '')" >&"$hoarder"
check "while one client ties up the memory, large bodies and answers are put off, and small ones not" "503 503 200" \
	"$(await_status 503 algorithm '{"name": "again"}') $(status may_add "@$scratch/padded") $(status may_add '{}')"
exec {hoarder}>&-
check "until it has gone" "200 200" \
	"$(await_status 200 may_add "@$scratch/padded") $(await_status 200 algorithm '{"name": "again"}')"

sql 'ALTER DATABASE postgres ALLOW_CONNECTIONS false' -d template1
check "a login that fails in any way after its password was sent is a guess" "503 503 503 429" \
	"$(for _ in {1..4}; do log_in bob secret | head -c 4; done | xargs)"
sql 'ALTER DATABASE postgres ALLOW_CONNECTIONS true' -d template1

# All arrive before the first has failed. 27 tries are left to this address, and a second may pass.
sql "ALTER SYSTEM SET pre_auth_delay = 1" && sql 'SELECT pg_reload_conf()' -o /dev/null
guesses=$(for name in {1..50}; do log_in "name $name" guess | head -c 4 & done | xargs -n 1 | grep -c 401)
check "one password is not tried on many names at once" t "$([[ $guesses == 2[0-9] ]] && echo t || echo "$guesses")"
sql "ALTER SYSTEM RESET pre_auth_delay" && sql 'SELECT pg_reload_conf()' -o /dev/null

timeout 30 cat <&"$trickler" >/dev/null
check "a client that is too slow is cut off" 0 $?
