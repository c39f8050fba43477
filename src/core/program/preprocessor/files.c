/* The host reads the files. Here they are searched for, decoded, and kept as tokens. */
#include "core/program/preprocessor/files.h"

#include "core/base/unicode.h"
#include "core/program/program.h"

/* The path for a message, which must be UTF-8. */
static const char *
printable(const char *path)
{
	if (qd_is_utf8(path, strlen(path)))
		return path;

	const char *literal = qd_c_quote(path);

	return qd_copy_string(literal + 1, strlen(literal) - 2);
}

/* The macro of an "#ifndef NAME" that opens the file, if its group reaches to the file's end. */
static const QdCToken *
find_guard(const QdCTokens *tokens)
{
	const QdCToken *next = tokens->items;
	const QdCToken *name = tokens->items + 2;
	QdCppRange directive;
	size_t depth = 0;

	if (tokens->count < 3 || !qd_c_is(name - 2, "#") || !qd_c_is(name - 1, "ifndef"))
		return NULL;
	for (; qd_cpp_next_directive(&next, &directive); qd_poll())
	{
		depth += qd_c_is_among(directive.start, " if ifdef ifndef ");
		if (depth == 1 && qd_c_is_among(directive.start, " else elif elifdef elifndef "))
			return NULL;
		if (qd_c_is(directive.start, "endif") && --depth == 0)
			return next->kind == QD_C_END ? name : NULL;
	}
	return NULL;
}

/* Takes over the content, and splits it into tokens. */
static QdCppFile *
new_file(QdCText *text, const char *name, char *content)
{
	const QdSource *includer = text->source;
	QdSource *source = qd_new_source(content);
	QdCppFile *file = QD_ZEROED(QdCppFile, 1);

	source->file = name;
	file->source = text->source = source;
	file->tokens = qd_c_lex(text, content, NULL);
	file->guard = find_guard(&file->tokens);
	text->source = includer;
	return file;
}

/* A file's bytes as UTF-8, with a line feed alone for each CRLF and no DOS end-of-file mark. */
static char *
decode_file(const char *name, QdCFile bytes)
{
	QdBuffer text = {0};
	size_t kept = 0;

	if (bytes.length > (size_t) 2 * QD_MAX_SOURCE_SIZE)
		qd_fail(QD_LIMIT_EXCEEDED,
				qd_format("file \"%s\" is longer than %d MB", name, QD_MAX_SOURCE_SIZE >> 20),
				.hint = "Give large data as inputs or params.");
	if (!qd_append_decoded(&text, bytes.bytes, bytes.length))
		qd_fail(QD_MALFORMED_TEXT, qd_format("file \"%s\" is not text", name),
				.hint = "Save it as UTF-8.");
	qd_string(&text);
	for (size_t i = 0; i < text.count; qd_tick(++i))
		if (text.items[i] != '\r' || text.items[i + 1] != '\n')
			text.items[kept++] = text.items[i];
	text.count = kept - (kept > 0 && text.items[kept - 1] == '\x1A');
	return qd_string(&text);
}

QdCppPath *
qd_cpp_try_path(QdCppFiles *files, const char *path)
{
	uint32_t id = qd_intern_string(&files->paths, path, strlen(path));
	QdCFile bytes = {0};

	if (id < files->by_path.count)
		return files->by_path.items[id];

	QdCppPath *tried = QD_ZEROED(QdCppPath, 1);

	qd_push(&files->by_path, tried);
	tried->path = files->paths.strings.items[id];
	tried->name = printable(tried->path);
	if (!files->project->read_file(files->project->context, tried->path, &bytes))
		return tried;

	const char *real_path = bytes.real_path ? bytes.real_path : path;
	uint32_t real_id = qd_intern_string(&files->real_paths, real_path, strlen(real_path));

	if (real_id == files->by_real_path.count)
	{
		qd_push(&files->by_real_path,
				new_file(files->text, tried->name, decode_file(tried->name, bytes)));
		files->by_real_path.items[real_id]->bytes = bytes;
	}
	tried->file = files->by_real_path.items[real_id];
	return tried;
}

/* Tries the header in the folder that the first bytes of this text name. "" is the current one. */
static bool
try_folder(QdCppFiles *files, const char *folder, size_t length, const char *header,
		   QdCppFoundFile *found)
{
	QdBuffer path = {0};

	if (header[0] != '/' && length > 0 && !(length == 1 && folder[0] == '.'))
	{
		qd_append_bytes(&path, folder, length);
		qd_append(&path, folder[length - 1] == '/' ? "" : "/");
	}
	qd_append(&path, header);

	/* A header that was named on Windows. */
	for (char *at = qd_string(&path) + path.count - strlen(header); (at = strchr(at, '\\'));)
		*at = '/';

	qd_poll();
	found->path = qd_cpp_try_path(files, path.items);
	qd_free(path.items);
	return found->path->file != NULL;
}

bool
qd_cpp_search(QdCppFiles *files, QdCppFoundFile includer, QdCppHeaderName header,
			  QdCppFoundFile *found)
{
	const QdCStrings *folders = &files->project->include_folders;
	const char *own_path = includer.path->path;
	const char *slash = strrchr(own_path, '/');

	*found = (QdCppFoundFile){0};
	if (!header.path[0])
		return false;
	if ((header.path[0] == '/' || (header.is_quoted && !header.is_next)) &&
		try_folder(files, own_path, slash ? (size_t) (slash + 1 - own_path) : 0, header.path,
				   found))
		return true;
	for (found->next_folder = header.is_next ? includer.next_folder : 0;
		 found->next_folder < folders->count;)
	{
		const char *folder = folders->items[found->next_folder++];

		/* A project may have its own <time.h>, but the system's is built in. */
		if (qd_cpp_is_system_folder(folder) && qd_cpp_is_system_header(header))
			continue;
		if (try_folder(files, folder, strlen(folder), header.path, found))
			return true;
	}
	return false;
}

QdCppPath *
qd_cpp_command_line(QdCppFiles *files)
{
	const QdCStrings *definitions = &files->project->definitions;
	QdBuffer lines = {0};

	for (size_t i = 0; i < definitions->count; i++)
	{
		const char *definition = definitions->items[i];
		size_t length = strlen(definition);
		size_t name_length = strcspn(definition, "=");

		if (name_length == 0 || strpbrk(definition, "\r\n") || definition[length - 1] == '\\' ||
			!qd_is_utf8(definition, length))
			qd_fail(QD_BAD_ARGUMENT, qd_format("malformed definition %s", qd_c_quote(definition)),
					.hint = "Write -D NAME or -D NAME=VALUE, on one line.");
		qd_append_format(&lines, "#define %.*s %s\n", (int) name_length, definition,
						 name_length < length ? definition + name_length + 1 : "1");
	}

	QdCppPath *path = QD_NEW(QdCppPath, 1);

	*path = (QdCppPath){.path = QD_CPP_COMMAND_LINE,
						.name = QD_CPP_COMMAND_LINE,
						.file = new_file(files->text, QD_CPP_COMMAND_LINE, qd_string(&lines))};
	return path;
}
