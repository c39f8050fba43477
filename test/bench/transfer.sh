#!/usr/bin/env bash
# A matrix into and out of the executor over one connection, beside a bare binary COPY of the same bytes.
set -euo pipefail

mkdir -p build/bench
cc -O2 -std=gnu11 -D_GNU_SOURCE -fopenmp -Isrc -I"$("$PG_CONFIG" --includedir)" -o build/bench/transfer \
	test/bench/transfer.c src/executor/runtime/{host,memory,stored_matrix}.c src/core/matrix/{matrix,block}.c \
	src/core/base/{buffer,memory}.c -lpq -lm

# measure NAME ARGUMENTS OF random_matrix
measure() {
	build/bench/transfer "$(psql -X -q -A -t -v ON_ERROR_STOP=1 <<-SQL
		SELECT random_matrix('$1', $2) \gset
		CREATE TABLE bare (block bytea);
		ALTER TABLE bare ALTER block SET STORAGE EXTERNAL;
		INSERT INTO bare SELECT block FROM matrix_blocks WHERE matrix_id = matrix_id('$1');
		SELECT matrix_id('$1');
	SQL
	)"
	psql -X -q -v ON_ERROR_STOP=1 <<-SQL
		DO \$\$ BEGIN
			ASSERT (SELECT count(DISTINCT (count, sum)) = 1 FROM (
				SELECT count(*), sum(hashfloat8(value + "row" + "column" / 7.0::float8))
				FROM matrix_entries WHERE matrix IN ('$1', 'copy') GROUP BY matrix) digests);
		END \$\$;
		DROP TABLE bare;
		DELETE FROM matrices WHERE name IN ('$1', 'copy');
		VACUUM matrix_blocks;
	SQL
}

printf '%-8s %-18s %8s %8s %6s %7s\n' matrix direction 'ours s' 'COPY s' ratio target
measure dense '4000, 4000'
measure sparse '100000, 100000, 0.001'
