#include "engine/base/pages.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

enum {
    HUGE_PAGE = 2 << 20,
    MIN_BYTES = 2 * HUGE_PAGE,
    WASTE_DIVISOR = 4,
};

/* Precedes each array. */
typedef struct {
    _Alignas(max_align_t) size_t bytes;
    size_t mapped; /* The length of its mapping, or 0 if it came from the allocator. */
} Header;

static size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

/* 0 for an array that is too small for a mapping. */
static size_t mapping_for(size_t bytes)
{
    size_t whole = round_up(sizeof(Header) + bytes, HUGE_PAGE);
    if (whole - bytes <= bytes / WASTE_DIVISOR)
        return whole;
    return bytes < HUGE_PAGE ? 0 : round_up(sizeof(Header) + bytes, (size_t)sysconf(_SC_PAGESIZE));
}

/* The advice is a hint, so a refusal changes nothing. */
static void advise_huge(void *start, size_t length)
{
#ifdef MADV_HUGEPAGE
    (void)madvise(start, length, MADV_HUGEPAGE);
#endif
}

/* NULL if the array is small or the system refuses the mapping. */
static Header *map_array(size_t bytes)
{
    size_t length = mapping_for(bytes);
    char *start = length ? mmap(NULL, length + HUGE_PAGE, PROT_READ | PROT_WRITE,
                                MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                         : MAP_FAILED;
    if (start == MAP_FAILED)
        return NULL;
    size_t before = round_up((uintptr_t)start, HUGE_PAGE) - (uintptr_t)start;
    if (before)
        munmap(start, before);
    munmap(start + before + length, HUGE_PAGE - before);
    advise_huge(start + before, length);
    Header *header = (Header *)(start + before);
    header->mapped = length;
    return header;
}

static Header *allocate_array(Header *old, size_t bytes)
{
    Header *header = g_realloc(old, sizeof(Header) + bytes);
    header->mapped = 0;
    return header;
}

static Header *resize_array(Header *old, size_t bytes)
{
    size_t length = mapping_for(bytes);
    if (!length && !(old && old->mapped))
        return allocate_array(old, bytes);
    if (length && old && length <= old->mapped) {
        if (length < old->mapped && munmap((char *)old + length, old->mapped - length) == 0)
            old->mapped = length;
        return old;
    }
    Header *header = map_array(bytes);
    header = header ? header : allocate_array(NULL, bytes);
    if (old) {
        memcpy(header + 1, old + 1, MIN(old->bytes, bytes));
        pages_free(old + 1);
    }
    return header;
}

void *pages_realloc(Budget *budget, void *array, size_t bytes)
{
    Header *header = array ? (Header *)array - 1 : NULL;
    budget_release(budget, header ? header->bytes : 0);
    budget_charge(budget, bytes);
    if (!bytes) {
        pages_free(array);
        return NULL;
    }
    header = resize_array(header, bytes);
    header->bytes = bytes;
    return header + 1;
}

void *pages_zeroed(Budget *budget, size_t bytes)
{
    void *array = pages_realloc(budget, NULL, bytes);
    return !array || ((Header *)array - 1)->mapped ? array : memset(array, 0, bytes);
}

static void touch_page(void *array, size_t page, unsigned worker)
{
    ((char *)array)[page * HUGE_PAGE] = 0;
}

void pages_touch(void *array, size_t bytes, ThreadPool *pool)
{
    thread_pool_run(pool, round_up(bytes, HUGE_PAGE) / HUGE_PAGE, touch_page, array);
}

void pages_free(void *array)
{
    Header *header = array ? (Header *)array - 1 : NULL;
    if (header && header->mapped)
        munmap(header, header->mapped);
    else
        g_free(header);
}

void *pages_prefer_huge(void *memory, size_t bytes)
{
    if (bytes >= MIN_BYTES) {
        /* From the page of the allocator's header on: were the mapping split in two, realloc()
         * would have to copy it. */
        size_t before = (uintptr_t)memory % (size_t)sysconf(_SC_PAGESIZE);
        advise_huge((char *)memory - before, before + bytes + sizeof(size_t));
    }
    return memory;
}

void pages_give_back(size_t bytes)
{
#ifdef __GLIBC__
    if (bytes >= MIN_BYTES)
        malloc_trim(0);
#endif
}
