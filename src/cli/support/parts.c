#include "cli/support/parts.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/buffer.h"

void
qd_run_part(const QdPart *part, char **words)
{
	char *command = realpath("/proc/self/exe", NULL);
	const char *prefix = command ? dirname(dirname(command)) : "/usr/local";
	const char *const folders[] = {"lib/qdet", part->name};

	for (size_t i = 0; i < QD_LENGTH(folders); i++)
	{
		words[0] = qd_format("%s/%s/%s", prefix, folders[i], part->program);
		execv(words[0], words);
		if (errno != ENOENT)
			qd_fail(QD_UNSUPPORTED,
					.message = qd_format("cannot run %s: %s", words[0], strerror(errno)));
	}
	qd_fail(QD_UNSUPPORTED,
			.message = qd_format("the part \"%s\" of qdet is not installed", part->name),
			.hint = qd_format("Install the package qdet-%s. From source, install %s, and run "
							  "\"make install PARTS=%s\".",
							  part->name, part->needs, part->name));
}
