#include "core/loops/table.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

const char *
qd_pragma_state_name(QdPragmaState state)
{
	static const char *const names[] = {NULL, "holds", "unchecked", "wrong", "race"};

	return names[state];
}

const char *
qd_role_name(QdRole role)
{
	static const char *const names[] = {[QD_ROLE_COUNTER] = "counter",
										[QD_ROLE_PRIVATE] = "private",
										[QD_ROLE_LAST_PRIVATE] = "lastprivate",
										[QD_ROLE_REDUCED] = "reduced",
										[QD_ROLE_CARRIED] = "carried"};

	return names[role];
}

const char *
qd_dependence_kind_name(QdDependenceKind kind)
{
	static const char *const names[] = {"flow", "anti", "output"};

	return names[kind];
}

QdLocation
qd_location_or_none(QdPlace place)
{
	return place.source ? qd_location_of(place) : (QdLocation){0};
}

bool
qd_line_number(QdLocation location, int64_t *number)
{
	char *end;

	*number = (int64_t) location.line;
	if (!location.block)
		return location.line > 0;
	errno = 0;
	*number = strtoll(location.block, &end, 10);
	return errno == 0 && end > location.block && *end == '\0';
}

double
qd_rounded_share(double share)
{
	return round(share * 10000) / 10000;
}

const char *
qd_line_name(QdLocation location)
{
	const char *slash = location.file ? strrchr(location.file, '/') : NULL;

	if (location.block)
		return qd_format("block %s", location.block);
	if (location.file)
		return qd_format("%s:%zu", slash ? slash + 1 : location.file, location.line);
	return location.line > 0 ? qd_format("line %zu", location.line) : "an unknown line";
}
