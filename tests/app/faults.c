/* A library for LD_PRELOAD, which makes the system fail as the environment says:
 *
 *     FAULT_NO_TMPFILE=1        O_TMPFILE is refused, as on NFS.
 *     FAULT_SIGNAL_IN_FSYNC=15  fsync() raises that signal.
 *     FAULT_NO_THREADS=PATH     No thread starts while that file exists. */
#undef _FILE_OFFSET_BITS /* Both would rename open(). */
#undef _FORTIFY_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

EXPORTED int open64(const char *path, int flags, ...)
{
    bool unnamed = (flags & O_TMPFILE) == O_TMPFILE;
    va_list args;
    va_start(args, flags);
    mode_t mode = unnamed || (flags & O_CREAT) ? va_arg(args, mode_t) : 0;
    va_end(args);
    if (unnamed && getenv("FAULT_NO_TMPFILE")) {
        errno = EOPNOTSUPP;
        return -1;
    }
    return openat64(AT_FDCWD, path, flags, mode);
}

EXPORTED int fsync(int descriptor)
{
    const char *number = getenv("FAULT_SIGNAL_IN_FSYNC");
    if (number)
        (void)raise((int)strtol(number, NULL, 10));
    return (int)syscall(SYS_fsync, descriptor);
}

EXPORTED int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                            void *(*run)(void *), void *data)
{
    const char *flag = getenv("FAULT_NO_THREADS");
    if (flag && access(flag, F_OK) == 0)
        return EAGAIN;
    __typeof__(pthread_create) *real;
    void *symbol = dlsym(RTLD_NEXT, "pthread_create");
    memcpy((void *)&real, (const void *)&symbol, sizeof real);
    return real(thread, attributes, run, data);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
