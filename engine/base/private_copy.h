/* A copy of a file's bytes that no other process can change. A mapping of the file itself is not
 * one, even with MAP_PRIVATE: it shows later writes, and raises SIGBUS after a truncation.
 *
 * The copy is in memory, on huge pages, if it takes at most half of what the budget has left.
 * Otherwise it is an unlinked temporary file, mapped, whose pages the kernel can evict. */
#pragma once

#include "engine/base/budget.h"

typedef struct PrivateCopy PrivateCopy;

/* Room for `length` bytes, at least one. `name` is for messages. */
PrivateCopy *private_copy_new(const char *name, size_t length, Budget *budget, GError **error);

/* Does not release the bytes, since a copy may outlive its budget. */
void private_copy_free(PrivateCopy *copy);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PrivateCopy, private_copy_free)

/* Starts on a page boundary. Writable, for the caller to fill. */
char *private_copy_bytes(const PrivateCopy *copy);

/* What the budget was charged. */
size_t private_copy_charge(const PrivateCopy *copy);
