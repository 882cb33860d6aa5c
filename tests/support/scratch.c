// SPDX-License-Identifier: MIT
#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tests/support/harness.h"
#include "tests/support/scratch.h"

#define MAX_OPEN_FOLDERS 16

static struct path {
	struct path *next;
	char text[];
} * paths;
static char folder[PATH_MAX];
static pid_t owner;

static int remove_entry(const char *path, _unused_ const struct stat *status, _unused_ int type,
			_unused_ struct FTW *walk)
{
	return remove(path);
}

static void remove_folder(void)
{
	if (getpid() == owner)
		nftw(folder, remove_entry, MAX_OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

static void make_folder(void)
{
	const char *parent = getenv("TMPDIR");

	snprintf(folder, sizeof(folder), "%s/vitals-test-XXXXXX", parent ? parent : "/tmp");
	REQUIRE(mkdtemp(folder));
	owner = getpid();
	atexit(remove_folder);
}

const char *scratch_path(const char *name)
{
	if (!owner)
		make_folder();

	size_t size = strlen(folder) + strlen(name) + 2;
	struct path *path = malloc(sizeof(*path) + size);

	REQUIRE(path);
	snprintf(path->text, size, "%s/%s", folder, name);
	path->next = paths;
	paths = path;
	return path->text;
}

const char *scratch_write(const char *name, const void *bytes, size_t size)
{
	const char *path = scratch_path(name);
	FILE *file = fopen(path, "we");

	REQUIRE(file);

	size_t written = fwrite(bytes, 1, size, file);

	REQUIRE(fclose(file) == 0 && written == size);
	return path;
}

const char *scratch_printf(const char *name, const char *format, ...)
{
	_cleanup_(freep) char *text = NULL;
	va_list arguments;

	va_start(arguments, format);

	int length = vasprintf(&text, format, arguments);

	va_end(arguments);
	REQUIRE(length >= 0);
	return scratch_write(name, text, length);
}

char *file_read(const char *path, size_t *size)
{
	char block[BUFSIZ], *content = NULL;
	size_t length = 0, got;
	FILE *file = fopen(path, "re");

	REQUIRE(file);

	FILE *copy = open_memstream(&content, &length);

	REQUIRE(copy);
	while ((got = fread(block, 1, sizeof(block), file)) > 0)
		fwrite(block, 1, got, copy);
	fclose(file);
	REQUIRE(fclose(copy) == 0);
	if (size)
		*size = length;
	return content;
}
