/*
 * Keeps calls that are meant for jansson from going to the server.
 *
 * Both export a function named json_object, and the dynamic loader looks in the program first. So
 * a call from this library reaches the server's, which crashes. So does jansson's own call when it
 * parses an object, unless it was linked with -Bsymbolic-functions: its autotools build is, and its
 * CMake build is not. No flag of ours can change how that library binds, and the one that is loaded
 * need not be the one that we were built with.
 *
 * Such a call jumps through a slot that the loader has filled, as one of the caller's relocations
 * told it to. This finds those slots in the two libraries, and puts jansson's function in them.
 */
#include "postgres.h"

#include "pg/rebind.h"

#ifdef __ELF__

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#define SHARED_NAME "json_object"

#if SIZEOF_VOID_P == 8
#define SYMBOL_OF(relocation) ELF64_R_SYM((relocation)->r_info)
#else
#define SYMBOL_OF(relocation) ELF32_R_SYM((relocation)->r_info)
#endif

typedef struct dl_phdr_info Library;

/* An address in the library. Not every loader has added the library's base to those it lists. */
static void *
locate(const Library *library, uintptr_t address)
{
	/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
	return (void *) (address < library->dlpi_addr ? library->dlpi_addr + address : address);
}

/* Whether one of the library's segments of this type holds the address. */
static bool
holds(const Library *library, uint32 type, const void *address)
{
	for (int i = 0; i < library->dlpi_phnum; i++)
	{
		const ElfW(Phdr) *segment = &library->dlpi_phdr[i];

		if (segment->p_type == type &&
			(uintptr_t) address - (library->dlpi_addr + segment->p_vaddr) < segment->p_memsz)
			return true;
	}
	return false;
}

/* The value of a tag in the library's dynamic section, or 0. */
static uintptr_t
dynamic_value(const Library *library, int tag)
{
	for (int i = 0; i < library->dlpi_phnum; i++)
		if (library->dlpi_phdr[i].p_type == PT_DYNAMIC)
			for (const ElfW(Dyn) *entry = locate(library, library->dlpi_phdr[i].p_vaddr);
				 entry->d_tag != DT_NULL; entry++)
				if (entry->d_tag == tag)
					return entry->d_un.d_val;
	return 0;
}

/* Writes to a slot, whose page the loader may have made read-only. */
static void
fill_slot(const Library *library, void **slot, void *function)
{
	size_t page_size = (size_t) sysconf(_SC_PAGESIZE);
	char *page = (char *) slot - (uintptr_t) slot % page_size;

	if (mprotect(page, page_size, PROT_READ | PROT_WRITE) != 0)
		ereport(ERROR, errcode(ERRCODE_SYSTEM_ERROR),
				errmsg("could not keep \"%s\" from calling the server's %s: %m", library->dlpi_name,
					   SHARED_NAME),
				errhint("Link qdet with a static build of jansson."));
	*slot = function;
	if (holds(library, PT_GNU_RELRO, page + page_size - 1))
		mprotect(page, page_size, PROT_READ);
}

/* Redirects the slots that one table of relocations names. Both forms of entry begin alike. */
static void
rebind_table(const Library *library, int table_tag, int size_tag, bool has_addends, void *function)
{
	const ElfW(Sym) *symbols = locate(library, dynamic_value(library, DT_SYMTAB));
	const char *names = locate(library, dynamic_value(library, DT_STRTAB));
	const char *table = locate(library, dynamic_value(library, table_tag));
	size_t size = dynamic_value(library, size_tag);

	for (size_t at = 0; at < size; at += has_addends ? sizeof(ElfW(Rela)) : sizeof(ElfW(Rel)))
	{
		const ElfW(Rel) *relocation = (const void *) (table + at);

		if (strcmp(names + symbols[SYMBOL_OF(relocation)].st_name, SHARED_NAME) == 0)
			fill_slot(library, locate(library, relocation->r_offset), function);
	}
}

/* This library and jansson, and the latter's function. */
typedef struct Search
{
	void *function;
	Library found[2];
	int count;
} Search;

/* For dl_iterate_phdr, which holds a lock, so that no error may be raised here. */
static int
note_library(Library *library, size_t size, void *context)
{
	Search *search = context;

	(void) size;
	if (holds(library, PT_LOAD, search->function) || holds(library, PT_LOAD, SHARED_NAME))
		search->found[search->count++] = *library;
	return search->count == lengthof(search->found);
}

void
qd_bind_jansson(void)
{
	Dl_info self;
	void *handle =
		dladdr(SHARED_NAME, &self) ? dlopen(self.dli_fname, RTLD_NOW | RTLD_NOLOAD) : NULL;

	if (!handle)
		elog(ERROR, "could not find qdet's own library");

	/* This looks only in the libraries that we link. A static jansson is hidden, and needs nothing.
	 */
	Search search = {.function = dlsym(handle, SHARED_NAME)};

	dlclose(handle);
	if (search.function)
		dl_iterate_phdr(note_library, &search);
	for (int i = 0; i < search.count; i++)
	{
		const Library *library = &search.found[i];

		rebind_table(library, DT_JMPREL, DT_PLTRELSZ, dynamic_value(library, DT_PLTREL) == DT_RELA,
					 search.function);
		rebind_table(library, DT_RELA, DT_RELASZ, true, search.function);
		rebind_table(library, DT_REL, DT_RELSZ, false, search.function);
	}
}

#else

/* Other formats bind each call to the library that it was linked with. */
void
qd_bind_jansson(void)
{
}

#endif
