#!/usr/bin/env bash
# One large instance and five batches on a real executor, beside NumPy and compiled C.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash
set -e

src/dev/need-packages numpy
cc -O3 -march=native -shared -fPIC -fno-semantic-interposition -Isrc -o "$scratch/peers.so" \
	test/bench/engines/peers.c -lm
cc -O2 -std=gnu11 -D_GNU_SOURCE -fopenmp -shared -fPIC -Isrc -I"$("$PG_CONFIG" --includedir)" \
	-o "$scratch/bridge.so" test/bench/engines/bridge.c src/executor/runtime/{host,memory,stored_matrix}.c \
	src/core/{base,graph,text}/*.c src/core/matrix/{matrix,block}.c -lpq -lm

start_executor 2 --threads 2 --quiet
/usr/bin/python3 -B test/bench/engines/bench.py "$scratch"
stop_executor
sql 'DROP OWNED BY worker; DROP ROLE worker'
