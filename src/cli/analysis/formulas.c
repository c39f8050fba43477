#include "cli/analysis/formulas.h"

#include "cli/support/terminal.h"
#include "core/report/markup.h"

#define NAME_WIDTH 16
#define INDENT (2 + NAME_WIDTH + 1)

/* The summary leaves the balanced width and work to the page and the JSON. */
#define SUMMARY_METRICS (QD_BALANCED_HEIGHT + 1)

static const char *const names[QD_MAIN_METRICS] = {
	"height", "width", "work", "balanced height", "balanced width", "balanced work"};

static const char *const more_effort = "--effort 1, or more, searches further.";

/* "verified" or "not verified" for an exact formula, and otherwise what stands in for one. */
static const char *
standing_of(const QdFormulaFinding *finding)
{
	if (finding->is_exact)
		return finding->is_verified ? "verified" : "not verified";
	return finding->formula[QD_TYPESET] ? "order of growth" : "none found";
}

/* Whether two findings have one caveat. */
static bool
share_caveat(const QdFormulaFinding *a, const QdFormulaFinding *b)
{
	return a->caveat && b->caveat && strcmp(a->caveat, b->caveat) == 0;
}

/* Appends a remark under the table. */
static void
append_remark(QdSummary *summary, const char *remark)
{
	qd_append(&summary->text, "  ");
	qd_append_wrapped(&summary->text, remark, 2, qd_terminal_width(summary->descriptor));
}

/* Each caveat once, with the measures that it is about. */
static void
append_caveats(QdSummary *summary, const QdFormulaFinding *findings)
{
	for (QdMetric metric = 0; metric < SUMMARY_METRICS; metric++)
	{
		QdBuffer subjects = {0};
		int count = 0;
		bool is_new = findings[metric].caveat != NULL;

		for (QdMetric other = 0; other < SUMMARY_METRICS; other++)
			if (share_caveat(&findings[metric], &findings[other]))
			{
				is_new &= other >= metric;
				qd_append_format(&subjects, "%s%s", count++ > 0 ? ", " : "", names[other]);
			}
		if (is_new)
			append_remark(summary,
						  qd_format("For %s: %s.",
									count == SUMMARY_METRICS ? "all" : qd_string(&subjects),
									findings[metric].caveat));
	}
}

void
qd_append_text_formulas(QdSummary *summary, const QdFormulaFindings *findings)
{
	bool are_verified = true;

	if (!findings)
		return;
	qd_append_format(&summary->text, "\n%s\n", qd_heading(summary, "Formulas", 0));
	for (QdMetric metric = 0; metric < SUMMARY_METRICS; metric++)
	{
		const QdFormulaFinding *finding = &findings->of[metric];
		const char *formula = finding->formula[QD_TYPESET];

		are_verified &= finding->is_verified;
		qd_append_format(&summary->text, "  %-*s ", NAME_WIDTH, names[metric]);
		qd_append_wrapped(&summary->text,
						  formula ? qd_format("%s  (%s)", formula, standing_of(finding))
								  : standing_of(finding),
						  INDENT, qd_terminal_width(summary->descriptor));
	}
	append_caveats(summary, findings->of);
	if (!are_verified)
		append_remark(summary, more_effort);
}

void
qd_append_page_formulas(QdBuffer *page, const QdFormulaFindings *findings)
{
	bool are_verified = true;

	if (!findings)
		return;
	qd_append(page, "<h2>Formulas</h2>\n<div class=\"card\"><table class=\"facts formulas\">\n");
	for (QdMetric metric = 0; metric < QD_MAIN_METRICS; metric++)
	{
		const QdFormulaFinding *finding = &findings->of[metric];
		const char *formula = finding->formula[QD_TYPESET];

		are_verified &= finding->is_verified;
		qd_append_format(page,
						 "<tr><th scope=\"row\">%s</th><td>%s <span class=\"badge%s\">%s</span>"
						 "<small class=\"muted\">%s</small></td></tr>\n",
						 names[metric], formula ? qd_escaped(formula) : "",
						 finding->is_verified ? ""
						 : finding->is_exact  ? " unchecked"
											  : " unknown",
						 standing_of(finding), qd_escaped(qd_note_of(finding)));
	}
	qd_append_format(
		page,
		"</table></div>\n<p class=\"muted\"><small>A verified formula gave the measures of "
		"builds well beyond the sizes that it was fitted to. %s</small></p>\n",
		are_verified ? "" : more_effort);
}
