/*
 * The preprocessor and the bundler on their own, to be held against a compiler's.
 *
 *     driver lex FILE                             its tokens as they stand, one a line
 *     driver preprocess FILE                      its tokens after the preprocessor
 *     driver locate FILE                          the same, each with its file and line
 *     driver bundle [-IFOLDER | -DNAME | FILE]...
 */
#include <stdio.h>
#include <stdlib.h>

#include "core/program/preprocessor/bundle.h"
#include "core/program/preprocessor/token.h"
#include "unit/harness.h"

static bool
read_file(void *context, const char *path, QdCFile *file)
{
	FILE *stream = fopen(path, "rb");
	QdBuffer bytes = {0};
	char piece[65536];

	(void) context;
	if (!stream)
		return false;
	for (size_t length; (length = fread(piece, 1, sizeof(piece), stream)) > 0;)
		qd_append_bytes(&bytes, piece, length);
	fclose(stream);
	*file = (QdCFile){.bytes = qd_string(&bytes), .length = bytes.count};
	if (realpath(path, piece))
		file->real_path = qd_copy_string(piece, strlen(piece));
	return true;
}

static void
print_bundle(char **arguments)
{
	QdCProject project = {.read_file = read_file};

	for (; *arguments; arguments++)
		if (strncmp(*arguments, "-I", 2) == 0)
			qd_push(&project.include_folders, *arguments + 2);
		else if (strncmp(*arguments, "-D", 2) == 0)
			qd_push(&project.definitions, *arguments + 2);
		else
			qd_push(&project.files, *arguments);
	fputs(qd_c_bundle(&project), stdout);
}

static void
print_tokens(const char *mode, const char *path)
{
	QdCFile file;

	if (!read_file(NULL, path, &file))
		qd_fail(QD_BAD_ARGUMENT, .message = "no such file");

	QdCText text = {.source = source_of(file.bytes)};
	const QdCToken *token = strcmp(mode, "lex") == 0
								? qd_c_lex(&text, text.source->text, NULL).items
								: qd_c_preprocess(&text).items;

	/* The prelude's tokens all stand at the source's start, so the samples start with a comment. */
	while (strcmp(mode, "lex") != 0 && token->kind != QD_C_END && token->at == text.source->text)
		token++;
	for (; token->kind != QD_C_END; token++)
	{
		QdLocation location =
			strcmp(mode, "locate") == 0
				? qd_location_of((QdPlace){.source = text.source, .at = token->at})
				: (QdLocation){0};

		if (location.file)
			printf("%s:%zu: ", location.file, location.line);
		if (token->kind != QD_C_NEWLINE)
			puts(token->text);
	}
	for (size_t i = 0; i < text.notices.count; i++)
		fprintf(stderr, "notice: %s\n", text.notices.items[i].message);
}

int
main(int argc, char **argv)
{
	const QdError *error;

	if (argc < 3)
		return 2;
	CATCH(error,
		  strcmp(argv[1], "bundle") == 0 ? print_bundle(argv + 2) : print_tokens(argv[1], argv[2]));
	if (error)
		fprintf(stderr, "error: %s\n", error->message);
	return error != NULL;
}
