/*
 * Takes in the sites of each module. They are copied, since a library may be unloaded. A loop of a
 * header or a template is compiled many times, and is still one loop.
 */
#include "trace/dependences/search.h"

static bool is_on;
static QD_VECTOR(QdRunSite) sites;

static QdStringSet text_set;
static QD_VECTOR(uint32_t) text_starts;
static QdBuffer all_texts;

static QdKeySet loop_keys;
static QD_VECTOR(QdRunLoop *) loops;
static QdKeySet variables;

/* Where it starts among the texts of the trace. */
static uint32_t
add_text(const char *text)
{
	uint32_t number = qd_intern_string(&text_set, text, strlen(text));

	if (number == text_starts.count)
	{
		qd_push(&text_starts, (uint32_t) all_texts.count);
		qd_append_bytes(&all_texts, text, strlen(text) + 1);
	}
	return text_starts.items[number];
}

static uint32_t
add_variable(QdNamedPlaces named)
{
	return qd_intern_key(&variables, &named, sizeof(named));
}

void
qd_start_modules(void)
{
	is_on = true;
	add_text("");
	add_variable((QdNamedPlaces){0});
	qd_push(&sites, (QdRunSite){0});
}

static QdRunLoop *
add_loop(const QdLoopSite *site)
{
	uint32_t key[] = {site->file, site->line, site->column};
	uint32_t number = qd_intern_key(&loop_keys, key, sizeof(key));

	if (number == loops.count)
	{
		QdRunLoop *loop = QD_NEW(QdRunLoop, 1);

		*loop = (QdRunLoop){.traced = {.at = {.file = site->file, .line = site->line},
									   .column = site->column,
									   .function = site->name},
							.number = number + 1,
							.owner = site->owner};
		qd_push(&loops, loop);
	}
	return loops.items[number];
}

/* Adds what the compiler has seen to the site's loop. */
static void
add_static_fact(uint32_t number)
{
	const QdRunSite *at = &sites.items[number];
	QdDependence dependence = {.source = number, .sink = number, .distance = 1};

	switch (at->site.kind)
	{
		case QD_SITE_COUNTER:
			qd_run_fact(at->loop, at->variable)->marks |= QD_FOUND_COUNTER;
			qd_run_fact(at->loop, at->variable)->step = at->site.step;
			break;
		case QD_SITE_OWN_COUNTER:
			at->loop->counter = at->site.name;
			break;
		case QD_SITE_REDUCTION:
			qd_run_fact(at->loop, at->variable)->finding.has_exposed_read = true;
			qd_add_reduction(qd_run_fact(at->loop, at->variable), at->site.update, dependence);
			break;
		case QD_SITE_PRIVATE:
			dependence.kind = QD_OUTPUT_DEPENDENCE;
			qd_add_dependence(qd_run_fact(at->loop, at->variable), dependence);
			break;
		case QD_SITE_OTHER_EXIT:
			at->loop->traced.other_exit = qd_line_of_site(number);
			break;
		case QD_SITE_STOP:
			at->loop->traced.stop = qd_line_of_site(number);
			break;
		case QD_SITE_TEST_OF_DATA:
			at->loop->test_of_data = number;
			break;
		default:
			break;
	}
}

uint32_t
qd_loops_register(const QdLoopSite *module_sites, uint32_t count, const char *texts)
{
	uint32_t first = (uint32_t) sites.count;

	for (uint32_t i = 0; is_on && i < count; i++)
	{
		QdRunSite at = {.site = module_sites[i]};

		at.site.file = add_text(texts + at.site.file);
		at.site.name = add_text(texts + at.site.name);
		at.site.owner = add_text(texts + at.site.owner);
		if (at.site.kind == QD_SITE_LOOP)
			at.loop = add_loop(&at.site);
		else if (at.site.loop)
			at.loop = sites.items[first + at.site.loop - 1].loop;
		if (at.site.name)
			at.variable = add_variable(
				(QdNamedPlaces){.name = at.site.name,
								.owner = at.site.owner,
								.flags = at.site.flags & (QD_SITE_IS_STATIC | QD_SITE_IS_LOCAL)});
		qd_push(&sites, at);
		add_static_fact(first + i);
	}
	qd_is_abandoned |= sites.count >= 1U << QD_SITE_BITS;
	return first;
}

QdRunSite *
qd_run_site(uint32_t site)
{
	return &sites.items[site];
}

QdRunLoop *
qd_run_loop(uint32_t number)
{
	return number <= loops.count ? loops.items[number - 1] : NULL;
}

const QdNamedPlaces *
qd_named_places(uint32_t variable)
{
	return (const QdNamedPlaces *) variables.bytes.items + variable;
}

const char *
qd_run_texts(uint32_t *size)
{
	*size = (uint32_t) all_texts.count;
	return all_texts.items;
}

uint32_t
qd_shown_site(uint32_t site)
{
	return sites.items[site].site.line > 0 ? site : qd_loops_caller;
}

QdTracedLine
qd_line_of_site(uint32_t site)
{
	return (QdTracedLine){.file = sites.items[site].site.file, .line = sites.items[site].site.line};
}
