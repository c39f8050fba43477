# What the tests of the executor share.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

# The ranks keep to shared memory and the loopback interface, however many cores there are.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
export OMPI_MCA_orte_tmpdir_base=$scratch OMPI_MCA_btl_vader_backing_directory=$scratch

log=$scratch/executor.log

# Every executor here has grant_executor and no more.
sql "CREATE ROLE worker LOGIN; SELECT grant_executor('worker')" >/dev/null

end_children() {
	local child
	for child in $(jobs -p); do
		kill -TERM "$child" && kill -CONT "$child"
	done 2>/dev/null
	wait
	rm -rf "$scratch"
}
trap end_children EXIT

# start_executor RANKS OPTION...: in the background, with the process id in $executor.
start_executor() {
	local launcher=(mpirun -np "$1")
	(($1 > 1)) || launcher=()
	PGUSER=worker "${launcher[@]}" qdet-executor "${@:2}" </dev/null >>"$log" 2>&1 &
	executor=$!
}

# Through a rank if there is one, since mpirun takes two seconds to pass a signal on.
stop_executor() {
	local rank
	read -r rank _ <<<"$(rank_processes)"
	kill -TERM "${rank:-$executor}"
	wait "$executor"
}

# drain RANKS OPTION...
drain() {
	start_executor "$@" --once
	wait "$executor"
}

# The process ids of the ranks under the last mpirun, in order.
rank_processes() {
	cat /proc/"$executor"/task/*/children
}

# eventually CONDITION: waits for an SQL condition to hold, and fails after half a minute.
eventually() {
	local deadline=$((SECONDS + 30))
	until [[ $(sql "SELECT $1") == t ]]; do
		if ((SECONDS > deadline)); then
			check "$1" t f
			return 1
		fi
		sleep 0.02
	done
}

# outcome JOB [COLUMNS]: once it has finished. An executor may be slow to start, which wait() remarks on.
outcome() {
	sql "SET client_min_messages = warning; SELECT ${2:-state, attempts} FROM wait($1, '30 s')"
}

# The kernels' names, a line each and sorted.
all_kernels() {
	grep -oP '^KERNEL\(\K\w+' src/core/kernel/table.h | sort
}
