#!/usr/bin/env bash
# Files in any encoding, and names that need quoting, in databases of any encoding.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

program='/* квадрат */ double f(double число) { return число * число; }'
text='"два слова"(2) = "when" + число when "a""b" > 0
итог = '\''нет "корней"'\'

for database in UTF8 WIN1251 SQL_ASCII; do
	createdb -T template0 -E $database $database
	sql "CREATE EXTENSION qdet; ALTER DATABASE \"$database\" SET search_path = qdet" -d $database

	for encoding in UTF-8 UTF-16 UTF-16BE WINDOWS-1251; do
		iconv -f UTF-8 -t $encoding <<<"$program" >"$scratch/file"
		check "a file in $encoding, in a database in $database" "result = число * число" "$(sql "
			\\set bytes \`base64 '$scratch/file'\`
			SELECT build(decode(decode(:'bytes', 'base64'), nullif('$encoding', 'UTF-8')))" -d $database)"
	done

	check "names survive each round trip in $database" "$text|t|t" "$(sql "
		SELECT q, q::text::determinant = q, to_qsystem(q)::determinant = q FROM CAST(:'text' AS determinant) q" \
		-v text="$text" -d $database)"
	check "evaluate knows the names in $database" '[null, 3]|нет "корней"' "$(sql "
		SELECT r -> 'два слова', r ->> 'итог' FROM evaluate(:'text', '{\"when\": 1, \"число\": 2, \"a\\\"b\": 1}') r" \
		-v text="$text" -d $database)"
	check_contains "an error shows the line in $database" "число +" "$(sql "SELECT 'x = число +'::determinant" -d $database)"
done

check "the stored form does not depend on the database" \
	"$(sql "SELECT determinant_send(:'text')" -v text="$text" -d UTF8)" \
	"$(sql "SELECT determinant_send(:'text')" -v text="$text" -d WIN1251)"
