#include "core/base/source.h"

#include "core/base/unicode.h"

/* How many bytes of a long line to show on each side of the caret. */
#define CONTEXT 60

/* The bytes between two checkpoints, and so the most that finding a location has to read. */
#define CHECKPOINT_STRIDE 128

/* A line and column of the text as it stands, whatever markers say. */
typedef struct Position
{
	size_t line;
	size_t column;
} Position;

/* From this place on, lines belong to another file or have other numbers. */
typedef struct LineMarker
{
	const char *at;
	size_t physical_line;
	const char *file;
	size_t line;
} LineMarker;

struct QdLineMap
{
	Position *checkpoints; /* NULL until the map is started */
	QD_VECTOR(LineMarker) markers;
};

/* A carriage return that ends a line on its own becomes a line feed. Before one, it is a blank. */
QdSource *
qd_new_source(char *text)
{
	QdSource *source = QD_NEW(QdSource, 1);
	size_t ticks = 0;

	for (char *at = strchr(text, '\r'); at; at = strchr(at + 1, '\r'), qd_tick(ticks++))
		if (at[1] != '\n' && (at[1] != '\r' || at[2] != '\n'))
			*at = '\n';
	*source = (QdSource){.text = text, .length = strlen(text), .line_map = QD_ZEROED(QdLineMap, 1)};
	return source;
}

QdSource *
qd_copy_source(const QdSource *source)
{
	QdSource *copy = QD_NEW(QdSource, 1);

	*copy = *source;
	copy->line_map = QD_ZEROED(QdLineMap, 1);
	return copy;
}

static bool
continues_character(char byte)
{
	return (byte & 0xC0) == 0x80;
}

static const char *
character_start(const char *at, const char *limit)
{
	while (at > limit && continues_character(*at))
		at--;
	return at;
}

size_t
qd_comment_length(const char *at)
{
	if (at[0] != '/' || (at[1] != '/' && at[1] != '*'))
		return 0;
	if (at[1] == '/')
		return strcspn(at, "\n");

	const char *close = strstr(at + 2, "*/");

	return close ? (size_t) (close + 2 - at) : strlen(at);
}

const char *
qd_excerpt(const char *text, size_t length)
{
	if (length <= CONTEXT)
		return qd_copy_string(text, length);
	return qd_format("%.*s...", (int) (character_start(text + CONTEXT, text) - text), text);
}

/* Copies the text with every blank as one space, and returns how many columns that takes. */
static int
append_visible(QdBuffer *buffer, const char *text, const char *end)
{
	int columns = 0;

	for (; text < end; columns++)
	{
		QdCharacter character = qd_character(text, end);

		if (character.code < ' ' || qd_is_blank(character.code))
			qd_push(buffer, ' ');
		else
			qd_append_character(buffer, character.code == QD_BAD_CHARACTER ? '?' : character.code);
		text += character.length;
	}
	return columns;
}

static bool
ends_line(const char *at)
{
	return *at == '\n' || (*at == '\r' && at[1] != '\n');
}

/* Where the first line starts: a byte-order mark takes no column. */
static const char *
first_line(const QdSource *source)
{
	return source->text + (strncmp(source->text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0);
}

/* The position at the end of a piece of the source, from that at its start. */
static Position
advance(const QdSource *source, Position position, const char *start, const char *end)
{
	for (const char *at = QD_MAX(start, first_line(source)); at < end; at++)
	{
		qd_tick((size_t) (at - source->text) + 1);
		if (ends_line(at))
			position = (Position){.line = position.line + 1, .column = 1};
		else
			position.column += !continues_character(*at);
	}
	return position;
}

void
qd_start_line_map(const QdSource *source)
{
	size_t count = source->length / CHECKPOINT_STRIDE + 1;
	Position *checkpoints = QD_NEW(Position, count);

	checkpoints[0] = (Position){.line = 1, .column = 1};
	for (size_t i = 1; i < count; i++)
	{
		const char *end = source->text + i * CHECKPOINT_STRIDE;

		checkpoints[i] = advance(source, checkpoints[i - 1], end - CHECKPOINT_STRIDE, end);
	}
	*source->line_map = (QdLineMap){.checkpoints = checkpoints};
}

/* Counts from the last checkpoint before the place, or else from the start. */
static Position
position_of(QdPlace place)
{
	const QdSource *source = place.source;

	if (!source->line_map || !source->line_map->checkpoints)
		return advance(source, (Position){.line = 1, .column = 1}, source->text, place.at);

	size_t checkpoint = (size_t) (place.at - source->text) / CHECKPOINT_STRIDE;

	return advance(source, source->line_map->checkpoints[checkpoint],
				   source->text + checkpoint * CHECKPOINT_STRIDE, place.at);
}

void
qd_mark_line(QdPlace line_start, const char *file, size_t line)
{
	LineMarker marker = {.at = line_start.at,
						 .physical_line = position_of(line_start).line,
						 .file = file,
						 .line = line};

	qd_push(&line_start.source->line_map->markers, marker);
}

/* The last marker at or before the place, or NULL. */
static const LineMarker *
marker_of(QdPlace place)
{
	const QdLineMap *map = place.source->line_map;
	size_t low = 0;

	for (size_t high = map ? map->markers.count : 0; low < high;)
	{
		size_t middle = (low + high) / 2;

		if (map->markers.items[middle].at <= place.at)
			low = middle + 1;
		else
			high = middle;
	}
	return low > 0 ? &map->markers.items[low - 1] : NULL;
}

QdLocation
qd_location_of(QdPlace place)
{
	Position position = position_of(place);
	const LineMarker *marker = marker_of(place);

	return (QdLocation){.file = marker ? marker->file : place.source->file,
						.block = place.source->block,
						.line = marker ? marker->line + (position.line - marker->physical_line)
									   : position.line,
						.column = position.column};
}

static const char *
describe_location(QdLocation location)
{
	if (location.block)
		return qd_format("in block %s", location.block);
	if (location.file)
		return qd_format("at %s:%zu:%zu", location.file, location.line, location.column);
	return qd_format("at line %zu, column %zu", location.line, location.column);
}

const char *
qd_location_in(const char *file, QdLocation location)
{
	if (location.file)
		file = location.file;
	if (location.block)
		return qd_format("%s: block %s", file, location.block);
	return qd_format("%s:%zu:%zu", file, location.line, location.column);
}

const char *
qd_describe_place(QdPlace place)
{
	return describe_location(qd_location_of(place));
}

const char *
qd_caret_lines(QdPlace place)
{
	const char *first = QD_MIN(first_line(place.source), place.at);
	const char *start = place.at;
	const char *end = place.at;
	QdBuffer shown = {0};

	while (start > first && !ends_line(start - 1) &&
		   (place.at - start < CONTEXT || continues_character(*start)))
		start--;
	while (*end && *end != '\n' && *end != '\r' &&
		   (end - place.at < CONTEXT || continues_character(*end)))
		end++;

	const char *lead = start > first && !ends_line(start - 1) ? "..." : "";

	qd_append(&shown, lead);

	int indent = (int) strlen(lead) + append_visible(&shown, start, place.at);

	append_visible(&shown, place.at, end);
	qd_append_format(&shown, "%s\n%*s^", *end && *end != '\n' && *end != '\r' ? "..." : "", indent,
					 "");
	return qd_string(&shown);
}

void
qd_fail_at(QdPlace place, QdErrorKind kind, const char *hint, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	char *message = qd_format_list(format, arguments);
	va_end(arguments);

	QdError error = {
		.kind = kind, .hint = hint, .bare_message = message, .location = qd_location_of(place)};
	size_t length = strlen(message);

	error.message = qd_format("%s %s", message, describe_location(error.location));

	/* Some messages end with a comma, which only sets the place apart. */
	if (length > 0 && message[length - 1] == ',')
		message[length - 1] = '\0';

	/* The line break makes the caret line up, whatever label the client puts first. */
	if (place.source->length > 0)
	{
		error.caret_lines = qd_caret_lines(place);
		error.detail = qd_format("The %s reads:\n%s", place.source->block ? "block" : "line",
								 error.caret_lines);
	}
	qd_raise(&error);
}
