#!/usr/bin/env bash
# The client of "qdet serve" in a real browser. serve.sh tests the server under it.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash
src/dev/need-packages browser || exit

check "the catalog is filled" "" "$(sql '\i test/browser/catalog.sql' -o /dev/null)"
check "the roles are made" "" "$(sql "CREATE ROLE visitor LOGIN;
	CREATE ROLE ann LOGIN PASSWORD 'secret'; CREATE ROLE bob LOGIN PASSWORD 'secret';
	CREATE ROLE \"<b>teacher\" LOGIN PASSWORD 'secret';
	SELECT grant_author('ann'), grant_author('bob'), grant_editor('<b>teacher');
	ALTER ROLE visitor SET qdet.max_steps = 2000000000" -o /dev/null)"
printf '%s\n' 'local all postgres,visitor trust' 'local all all scram-sha-256' >"$(sql 'SHOW hba_file')"
sql 'SELECT pg_reload_conf()' -o /dev/null

mkfifo "$scratch/address"
PGUSER=visitor qdet serve --port 0 >"$scratch/address" 2>"$scratch/log" &
server=$!
trap 'kill "$server"; rm -rf "$scratch"' EXIT
address=$(sed 's/.* //; q' "$scratch/address")

src/dev/with-js node test/browser/workbench.js "$address"
src/dev/with-js node test/browser/client.js "$address"
