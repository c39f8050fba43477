#include "pg/request.h"

#include "pg/params.h"
#include "pg/settings.h"

bool
qd_lacks_request(FunctionCallInfo fcinfo)
{
	return PG_ARGISNULL(0) || PG_ARGISNULL(1);
}

const char *
qd_optional_text(FunctionCallInfo fcinfo, int number)
{
	return PG_ARGISNULL(number) ? NULL : qd_source_of_text(PG_GETARG_TEXT_PP(number))->text;
}

QdRequest
qd_read_uncompiled_request(FunctionCallInfo fcinfo)
{
	QdRequest request = {.source = qd_source_of_text(PG_GETARG_TEXT_PP(0)),
						 .options = {.params = qd_read_params(PG_GETARG_JSONB_P(1)),
									 .limits = qd_limits,
									 .notices = QD_ZEROED(QdNotices, 1)}};
	const char *branches = qd_optional_text(fcinfo, 2);

	if (branches)
		request.options.branching = qd_branching_named(branches);
	request.entry = qd_optional_text(fcinfo, 3);
	return request;
}

QdRequest
qd_read_request(FunctionCallInfo fcinfo)
{
	QdRequest request = qd_read_uncompiled_request(fcinfo);

	request.program = qd_compile(request.source, request.entry, &request.options.params);
	return request;
}

QdBuildRequest
qd_read_build_request(FunctionCallInfo fcinfo, int program, Jsonb *params, int branches)
{
	const char *mode = qd_optional_text(fcinfo, branches);

	return (QdBuildRequest){.source = qd_source_of_text(PG_GETARG_TEXT_PP(program)),
							.entry = qd_optional_text(fcinfo, branches + 1),
							.params = qd_read_params(params),
							.branching = mode ? qd_branching_named(mode) : QD_BRANCHES_DEFAULT,
							.limits = qd_limits};
}
