#include "web/page/client.h"

#include "core/report/page.h"

const char *
qd_client_page(void)
{
	QdBuffer page = qd_report_page("{\"algorithms\": [], \"problems\": []}");

	return qd_string(&page);
}
