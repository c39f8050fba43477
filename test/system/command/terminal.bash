# Progress and Ctrl-C, on a terminal and off it.
# shellcheck disable=SC2154

echo 'void spin(void) { for (;;); }' >spin.c

# Ctrl-C is typed once the progress shows, so no timing matters.
for _ in {1..600}; do
	grep -qs 'building spin' typescript && printf '\003' && break
	sleep 0.05
done | TERM=xterm script -qfec 'exec qdet analyse spin.c --max-steps 2e9' typescript >shown
check "Ctrl-C ends it by the signal" 130 $?
check_contains "a terminal shows progress" "MB: building spin" "$(<shown)"
check "and has it taken away" $'\r\033[K' "$(tail -c 4 shown)"
check "a pipe gets neither progress nor bold type" 0 \
	"$(outcome analyse spin.c --max-steps 1e8 | grep -c $'\033')"
