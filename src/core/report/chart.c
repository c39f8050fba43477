/*
 * Lays a chart out from the top: the title, the frame with its grid and series, and the legend,
 * whose rows decide the picture's height. Light colours are attributes, and a style sheet overrides
 * them in the dark, so a viewer that knows no style sheets still draws the chart.
 */
#include "core/report/chart.h"

#include <math.h>

#include "core/base/unicode.h"
#include "core/report/axis.h"
#include "core/report/markup.h"

/* Narrow enough that the text can still be read on a telephone. */
#define WIDTH 520
#define LEFT 68
#define RIGHT (WIDTH - 20)
#define TOP 44
#define BOTTOM 284
#define LEGEND_TOP (BOTTOM + 68)
#define LEGEND_ROW 21
#define CAPTION_ROW 18
#define MAX_LEGEND_ROWS 5

/* The most that a linear axis shows of an area's peak over its average. */
#define MAX_PEAK 30

/* On a narrow range of x, the axes are logarithmic only if y spans so many times its factor. */
#define MIN_STEEPNESS 10

/* How many characters fit, even wide ones. */
#define TITLE_LENGTH 52
#define LEGEND_LENGTH 58
#define Y_LABEL_LENGTH 36

/* Light and dark. Series differ in shape and dashes too, for those who cannot see colour. */
static const char *const colours[][2] = {
	{"#0b63c5", "#62aeff"}, {"#cf4a00", "#ffa057"}, {"#12804a", "#4fd18b"}, {"#a1359b", "#e68de0"},
	{"#8a6d00", "#e0c64f"}, {"#007c8a", "#4fd3e0"}, {"#c21f4b", "#ff8098"},
};
static const char *const shapes[] = {
	"m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
	"m-4.5-4.5h9v9h-9z",
	"m0-6l5.5 10h-11z",
	"m0-6l6 6-6 6-6-6z",
	"m0 6l5.5-10h-11z",
};
static const char *const dashes[] = {"none", "9 4", "3 3", "12 3 3 3"};

typedef struct Canvas
{
	QdBuffer svg;
	QdAxis x;
	QdAxis y;
} Canvas;

typedef struct LegendEntry
{
	int count;
	const char *rows[MAX_LEGEND_ROWS];
} LegendEntry;

QdSeries *
qd_find_or_add_series(QdChart *chart, const char *name)
{
	for (size_t i = 0; i < chart->series.count; i++)
		if (strcmp(chart->series.items[i].name, name) == 0)
			return &chart->series.items[i];
	if (chart->series.count == QD_MAX_SERIES)
		qd_fail(QD_LIMIT_EXCEEDED, qd_format("a plot has at most %d lines", QD_MAX_SERIES),
				.hint = "Draw several plots.");
	qd_push(&chart->series, (QdSeries){.name = name});
	return qd_top(&chart->series);
}

/* False for NaN too. */
static bool
is_drawable(double value)
{
	return fabs(value) <= QD_MAX_DRAWN;
}

/* Whether the line is a constant that spans the chart. */
static bool
is_horizontal(const QdPoints *line)
{
	return line->count > 0 && isnan(line->items[0].x);
}

/*
 * Fits the axes to the marks, since a fitted line may stray; or to the line if it has no marks.
 *
 * Both axes are linear or both logarithmic, so that proportion is a straight line and a logarithm
 * bends down. One of each would draw 6n as a logarithm, or as an exponential.
 */
static void
choose_axes(Canvas *canvas, const QdChart *chart)
{
	QdDataRange x = {0};
	QdDataRange y = {0};
	bool has_area = false;
	double average = 0;

	for (size_t i = 0; i < chart->series.count; i++)
	{
		const QdSeries *series = &chart->series.items[i];
		const QdPoints *points = series->marks.count > 0 ? &series->marks : &series->line;

		has_area |= series->style == QD_SERIES_AREA;
		for (size_t k = 0; k < points->count; k++)
		{
			QdPoint point = points->items[k];

			qd_tick(k);
			if (!is_drawable(point.y) || !(is_drawable(point.x) || is_horizontal(points)))
				continue;
			if (series->style == QD_SERIES_REFERENCE)
				average = point.y;
			qd_add_to_range(&y, series->style == QD_SERIES_REFERENCE && has_area ? ceil(point.y)
																				 : point.y);
			if (is_drawable(point.x))
				qd_add_to_range(&x, series->style == QD_SERIES_AREA ? fmax(floor(point.x), 1)
																	: point.x);
		}
	}

	/* An area's columns are centred on whole numbers. */
	if (has_area)
	{
		x.least -= 0.5;
		x.most += 0.5;
	}

	/* From n = 1 to 10, 6n - 5 spans a factor of 55, and two log axes would bend it too. */
	bool is_steep = qd_needs_log_scale(&y) &&
					(x.count == 0 || y.most * x.least >= MIN_STEEPNESS * y.least * x.most);
	bool are_logarithmic = !has_area && (qd_needs_log_scale(&x) || is_steep) &&
						   (x.count == 0 || qd_allows_log_scale(&x)) && qd_allows_log_scale(&y);

	/* An area is no curve of growth. It gets a log scale if one peak would hide all the rest. */
	bool y_logarithmic =
		has_area ? qd_needs_log_scale(&y) && y.most >= MAX_PEAK * average : are_logarithmic;

	/* A log axis starts below an area's least value, which would otherwise have no height. */
	y.least = !y_logarithmic ? fmin(y.least, 0) : has_area ? y.least * 0.7 : y.least;
	canvas->x = qd_make_axis(&x, are_logarithmic && x.count > 0);
	canvas->y = qd_make_axis(&y, y_logarithmic);
	if (x.count == 0)
		canvas->x.ticks.count = 0;
}

/* From the data's coordinates to the picture's. */
static double
x_of(const Canvas *canvas, double x)
{
	return LEFT + (RIGHT - LEFT) * qd_axis_fraction(&canvas->x, x);
}

static double
y_of(const Canvas *canvas, double y)
{
	return BOTTOM - (BOTTOM - TOP) * qd_axis_fraction(&canvas->y, y);
}

/* In UTF-8. */
static size_t
count_characters(const char *text)
{
	size_t count = 0;

	for (; *text; text++)
		count += (*text & 0xC0) != 0x80;
	return count;
}

/* Text that is too long is cut, and shown whole under the pointer. */
static void
draw_text(Canvas *canvas, const char *attributes, const char *text, size_t max_length)
{
	qd_append_format(&canvas->svg, "<text %s>", attributes);
	if (count_characters(text) > max_length)
	{
		const char *end = text + strlen(text);
		const char *cut = text;

		for (size_t i = 1; i < max_length; i++)
			cut += qd_character(cut, end).length;
		qd_append(&canvas->svg, "<title>");
		qd_append_markup(&canvas->svg, text);
		qd_append(&canvas->svg, "</title>");
		text = qd_format("%s…", qd_copy_string(text, cut - text));
	}
	qd_append_markup(&canvas->svg, text);
	qd_append(&canvas->svg, "</text>\n");
}

/* The style sheet that overrides the light colours. */
static void
append_dark_style(Canvas *canvas, size_t series_count)
{
	qd_append(&canvas->svg, "<style>@media (prefers-color-scheme: dark) {\n"
							".qdet .paper { fill: #161b22 } .qdet text { fill: #e6edf3 }\n"
							".qdet .grid { stroke: #30363d } .qdet .frame { stroke: #8b949e }\n"
							".qdet .muted { fill: #a5afba } .qdet .reference { color: #8b949e }\n");
	for (size_t i = 0; i < QD_MIN(series_count, QD_LENGTH(colours)); i++)
		qd_append_format(&canvas->svg, ".qdet .colour%zu { color: %s }\n", i, colours[i][1]);
	qd_append(&canvas->svg, "}</style>\n");
}

/* The label, which says so if the scale is logarithmic. */
static const char *
axis_label(const char *label, const QdAxis *axis)
{
	return axis->logarithmic ? qd_format("%s (log scale)", label) : label;
}

/* The grid, the ticks' labels, the frame and the axes' labels. */
static void
draw_axes(Canvas *canvas, const QdChart *chart)
{
	static const char grid[] = "<path class=\"grid\" stroke=\"#e2e6ea\" d=\"M%.1f %.1f%c%d\"/>\n";
	static const char label[] = "class=\"muted\" fill=\"#57606a\" x=\"%.1f\" y=\"%.1f\" "
								"font-size=\"13\" text-anchor=\"%s\"";

	for (size_t i = 0; i < canvas->x.ticks.count; i++)
	{
		double tick = canvas->x.ticks.items[i];

		qd_append_format(&canvas->svg, grid, x_of(canvas, tick), (double) TOP, 'V', BOTTOM);
		draw_text(canvas, qd_format(label, x_of(canvas, tick), BOTTOM + 18.0, "middle"),
				  qd_tick_label(tick), SIZE_MAX);
	}
	for (size_t i = 0; i < canvas->y.ticks.count; i++)
	{
		double tick = canvas->y.ticks.items[i];

		qd_append_format(&canvas->svg, grid, (double) LEFT, y_of(canvas, tick), 'H', RIGHT);
		draw_text(canvas, qd_format(label, LEFT - 7.0, y_of(canvas, tick) + 4.5, "end"),
				  qd_tick_label(tick), SIZE_MAX);
	}
	qd_append_format(
		&canvas->svg,
		"<path class=\"frame\" stroke=\"#6e7781\" fill=\"none\" d=\"M%d %dV%dH%d\"/>\n", LEFT, TOP,
		BOTTOM, RIGHT);
	draw_text(
		canvas,
		qd_format("x=\"%d\" y=\"%d\" text-anchor=\"middle\"", (LEFT + RIGHT) / 2, BOTTOM + 40),
		axis_label(chart->x_label, &canvas->x), LEGEND_LENGTH);
	draw_text(canvas,
			  qd_format("transform=\"translate(19 %d) rotate(-90)\" text-anchor=\"middle\"",
						(TOP + BOTTOM) / 2),
			  axis_label(chart->y_label, &canvas->y), Y_LABEL_LENGTH);
}

/* Draws the vertical rules. Their labels step down, so that close ones do not overlap. */
static void
draw_rules(Canvas *canvas, const QdChart *chart)
{
	for (size_t i = 0; i < chart->rules.count; i++)
	{
		double x = x_of(canvas, chart->rules.items[i].x);
		bool is_on_right = x > RIGHT - 110;

		qd_append_format(&canvas->svg,
						 "<path class=\"frame rule\" stroke=\"#6e7781\" stroke-dasharray=\"2 3\" "
						 "d=\"M%.1f %dV%d\"/>\n",
						 x, TOP, BOTTOM);
		draw_text(canvas,
				  qd_format("x=\"%.1f\" y=\"%zu\" font-size=\"13\" text-anchor=\"%s\"",
							is_on_right ? x - 4 : x + 4, TOP + 12 + i % 8 * CAPTION_ROW,
							is_on_right ? "end" : "start"),
				  chart->rules.items[i].label, Y_LABEL_LENGTH);
	}
}

/* The SVG path of the series' line or area. It breaks off where it leaves the frame. */
static const char *
path_of(const Canvas *canvas, const QdSeries *series)
{
	QdBuffer path = {0};
	bool is_drawing = false;

	for (size_t i = 0; i < series->line.count; i++)
	{
		double x = is_horizontal(&series->line) ? LEFT : x_of(canvas, series->line.items[i].x);
		double y = y_of(canvas, series->line.items[i].y);
		bool is_inside = x >= LEFT - 1 && x <= RIGHT + 1 && y >= TOP - 8 && y <= BOTTOM + 1;

		qd_tick(i);
		if (is_inside && !is_drawing && series->style == QD_SERIES_AREA)
			qd_append_format(&path, "M%.1f %dV%.1f", x, BOTTOM, y);
		else if (is_inside)
			qd_append_format(&path, "%c%.1f %.1f", is_drawing ? 'L' : 'M', x, y);
		is_drawing = is_inside;
	}
	if (is_drawing && is_horizontal(&series->line))
		qd_append_format(&path, "H%d", RIGHT);
	else if (is_drawing && series->style == QD_SERIES_AREA)
		qd_append_format(&path, "V%d", BOTTOM);
	return qd_string(&path);
}

/* Draws a path in the style of the series with this number. */
static void
draw_line(Canvas *canvas, const QdSeries *series, size_t number, const char *path)
{
	const char *dash =
		series->style == QD_SERIES_REFERENCE ? "5 5" : dashes[number % QD_LENGTH(dashes)];

	if (*path)
		qd_append_format(
			&canvas->svg, "<path class=\"line\" %s stroke-dasharray=\"%s\" d=\"%s\"/>\n",
			series->style == QD_SERIES_AREA ? "fill-opacity=\".25\"" : "fill=\"none\"", dash, path);
}

/* Draws the shape of the series with this number, at a place in the picture. */
static void
draw_mark(Canvas *canvas, size_t number, double x, double y, const QdPoint *mark)
{
	qd_append_format(&canvas->svg, "<path class=\"mark\"%s d=\"M%.1f %.1f%s\">",
					 mark->faint ? " opacity=\".18\"" : "", x, y,
					 shapes[number % QD_LENGTH(shapes)]);
	if (mark->tip)
	{
		qd_append(&canvas->svg, "<title>");
		qd_append_markup(&canvas->svg, mark->tip);
		qd_append(&canvas->svg, "</title>");
	}
	qd_append(&canvas->svg, "</path>\n");
}

/* Draws the line and the marks, and their sample in the legend at legend_y. */
static void
draw_series(Canvas *canvas, const QdSeries *series, size_t number, int legend_y)
{
	size_t colour = number % QD_LENGTH(colours);

	qd_append_format(&canvas->svg,
					 "<g class=\"%s\" color=\"%s\" stroke=\"currentColor\" fill=\"currentColor\" "
					 "fill-opacity=\"%s\" stroke-width=\"1.7\" stroke-linejoin=\"round\">\n",
					 series->style == QD_SERIES_REFERENCE ? "reference"
														  : qd_format("colour%zu", colour),
					 series->style == QD_SERIES_REFERENCE ? "#6e7781" : colours[colour][0],
					 number == 0 ? "1" : ".15");
	draw_line(canvas, series, number, path_of(canvas, series));
	for (size_t i = 0; i < series->marks.count; i++)
	{
		const QdPoint *mark = &series->marks.items[i];

		qd_tick(i);
		if (is_drawable(mark->x) && is_drawable(mark->y))
			draw_mark(canvas, number, x_of(canvas, mark->x), y_of(canvas, mark->y), mark);
	}
	draw_line(canvas, series, number,
			  qd_format(series->style == QD_SERIES_AREA ? "M16 %dm0-5h32v10h-32z" : "M16 %dh32",
						legend_y));
	if (series->marks.count > 0)
		draw_mark(canvas, number, 32, legend_y, &(QdPoint){0});
	qd_append(&canvas->svg, "</g>\n");
}

/* The name, with the caption beside it if there is room, or else broken into rows below it. */
static LegendEntry
legend_entry(const QdSeries *series)
{
	LegendEntry entry = {.count = 1, .rows = {series->name}};
	const char *rest = series->caption;

	if (rest && count_characters(series->name) + count_characters(rest) + 2 <= LEGEND_LENGTH)
		return (LegendEntry){.count = 1, .rows = {qd_format("%s: %s", series->name, rest)}};
	while (rest && entry.count + 1 < MAX_LEGEND_ROWS && count_characters(rest) > LEGEND_LENGTH)
	{
		const char *gap = NULL;

		/* Break only after a comma or a sign, and so not inside "log n". */
		for (size_t i = 1, length = 1; length < LEGEND_LENGTH; length += (rest[i++] & 0xC0) != 0x80)
			if (rest[i] == ' ' &&
				(strchr(",;+", rest[i - 1]) || (i >= 3 && strncmp(rest + i - 3, "−", 3) == 0)))
				gap = rest + i;
		if (!gap)
			break;
		entry.rows[entry.count++] = qd_copy_string(rest, gap - rest);
		rest = gap + 1;
	}
	if (rest)
		entry.rows[entry.count++] = rest;
	return entry;
}

/* In pixels. */
static int
legend_height(LegendEntry entry)
{
	return LEGEND_ROW + (entry.count - 1) * CAPTION_ROW;
}

/* Draws the entry's rows from y down, beside its sample. */
static void
draw_legend_text(Canvas *canvas, LegendEntry entry, int y)
{
	for (int row = 0; row < entry.count; row++)
		draw_text(canvas, qd_format("x=\"58\" y=\"%d\"", y + row * CAPTION_ROW), entry.rows[row],
				  LEGEND_LENGTH);
}

QdBuffer
qd_draw_chart(const QdChart *chart)
{
	Canvas canvas = {0};
	int height = LEGEND_TOP - 6;
	int y = LEGEND_TOP;

	choose_axes(&canvas, chart);
	for (size_t i = 0; i < chart->series.count; i++)
		height += legend_height(legend_entry(&chart->series.items[i]));

	qd_append_format(&canvas.svg,
					 "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"qdet\" role=\"img\" "
					 "width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" fill=\"#1f2328\" "
					 "font-family=\"Helvetica, Arial, sans-serif\" font-size=\"14\">\n<title>",
					 WIDTH, height, WIDTH, height);
	qd_append_markup(&canvas.svg, chart->title);
	qd_append(&canvas.svg, "</title>\n");
	append_dark_style(&canvas, chart->series.count);
	qd_append(&canvas.svg,
			  "<rect class=\"paper\" fill=\"#fff\" width=\"100%\" height=\"100%\" rx=\"6\"/>\n");
	draw_text(&canvas, "x=\"16\" y=\"26\" font-size=\"15\" font-weight=\"bold\"", chart->title,
			  TITLE_LENGTH);
	draw_axes(&canvas, chart);
	draw_rules(&canvas, chart);
	for (size_t i = 0; i < chart->series.count; i++)
	{
		LegendEntry entry = legend_entry(&chart->series.items[i]);

		draw_series(&canvas, &chart->series.items[i], i, y - 5);
		draw_legend_text(&canvas, entry, y);
		y += legend_height(entry);
	}
	qd_append(&canvas.svg, "</svg>\n");
	return canvas.svg;
}
