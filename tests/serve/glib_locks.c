/* Tells ThreadSanitizer of GLib's locks, which use the futex call and so are out of its sight.
 * scripts/check-threads links this into the program, where it stands in front of GLib. */
#include <dlfcn.h>
#include <glib.h>

void __tsan_acquire(void *address);
void __tsan_release(void *address);
const char *__tsan_default_suppressions(void);

/* GLib itself guards the lock that GError makes on first use, and the links of a GAsyncQueue. */
const char *__tsan_default_suppressions(void)
{
    return "race:g_rw_lock_*_lock\nrace:g_queue_pop_tail\n";
}

#define IN_GLIB(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))

void g_mutex_lock(GMutex *mutex)
{
    IN_GLIB(g_mutex_lock)(mutex);
    __tsan_acquire(mutex);
}

gboolean g_mutex_trylock(GMutex *mutex)
{
    gboolean locked = IN_GLIB(g_mutex_trylock)(mutex);
    if (locked)
        __tsan_acquire(mutex);
    return locked;
}

void g_mutex_unlock(GMutex *mutex)
{
    __tsan_release(mutex);
    IN_GLIB(g_mutex_unlock)(mutex);
}

void g_cond_wait(GCond *cond, GMutex *mutex)
{
    __tsan_release(mutex);
    IN_GLIB(g_cond_wait)(cond, mutex);
    __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond *cond, GMutex *mutex, gint64 end_time)
{
    __tsan_release(mutex);
    gboolean woken = IN_GLIB(g_cond_wait_until)(cond, mutex, end_time);
    __tsan_acquire(mutex);
    return woken;
}

void g_async_queue_push_front(GAsyncQueue *queue, void *item)
{
    __tsan_release(queue);
    IN_GLIB(g_async_queue_push_front)(queue, item);
}

void *g_async_queue_try_pop(GAsyncQueue *queue)
{
    void *item = IN_GLIB(g_async_queue_try_pop)(queue);
    __tsan_acquire(queue);
    return item;
}

gboolean(g_once_init_enter)(volatile void *location)
{
    gboolean first = IN_GLIB(g_once_init_enter)(location);
    __tsan_acquire((void *)location);
    return first;
}

void(g_once_init_leave)(volatile void *location, gsize result)
{
    __tsan_release((void *)location);
    IN_GLIB(g_once_init_leave)(location, result);
}
