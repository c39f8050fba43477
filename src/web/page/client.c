#include "web/page/client.h"

#include "core/report/page.h"

#define OWN(name) QD_FILE("web/page/" name)

/* clang-format off */
QD_EMBED_FILES(qd_client_css, OWN("client.css") OWN("workbench.css"));
QD_EMBED_FILES(qd_client_js,
	OWN("api.js") OWN("files.js") OWN("dialogs.js") OWN("session.js") OWN("places.js")
	OWN("editor.js") OWN("editing.js") OWN("findings.js") OWN("steps.js") OWN("workbench.js")
	OWN("jobs.js") OWN("client.js"));
/* clang-format on */

const char *
qd_client_page(void)
{
	QdBuffer page = qd_assemble_page(
		&(QdPageParts){.head = "", .style = qd_client_css, .data = "", .modules = qd_client_js});

	return qd_string(&page);
}
