# The programs that repeat kernel jobs with other libraries. Run from the top folder, after "make".
# They borrow the executor's memory, transfer and choice of BLAS kernels, so both sides have the same.

BORROWED = $(addprefix core/,base/buffer base/memory matrix/matrix matrix/block) \
	$(addprefix executor/,runtime/host runtime/memory runtime/stored_matrix kernels/skeleton/blas)
PG_CONFIG ?= pg_config

build/peers/graphblas: LIBRARIES = -lgraphblas

build/peers/%: test/peers/%.c test/peers/peer.c $(BORROWED:%=build/executor/%.o)
	@mkdir -p $(@D)
	$(CC) -O2 -std=gnu11 -Wall -fopenmp -Isrc -Itest -I$(shell $(PG_CONFIG) --includedir) -o $@ $^ \
		-L$(shell $(PG_CONFIG) --libdir) $(LIBRARIES) -lpq -lopenblas -lm
