/* Lets a program under QEMU start another ARM program, without changing the system's binfmt_misc.
   It is preloaded into the tests, and puts the emulator in front of each ARM program that they start. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <elf.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_WORDS = 256 };

/* QEMU sets it again for each ARM program, and the host's programs could not load this library. */
__attribute__((constructor)) static void leave_environment(void) { unsetenv("LD_PRELOAD"); }

static int is_arm(const char *path) {
    Elf64_Ehdr header = {0};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) return 0;
    int is_whole = read(file, &header, sizeof header) == sizeof header;
    close(file);
    return is_whole && header.e_machine == EM_AARCH64;
}

/* Fills `words` with the command that runs `file` under QEMU. Returns 0 if it is no ARM program. */
static int emulated(const char *file, char *const given[], char *words[], char path[]) {
    if (!is_arm(file) || !realpath(file, path)) return 0;
    int count = 0;
    words[count++] = "qemu-aarch64";
    words[count++] = "-0";
    words[count++] = given[0];
    words[count++] = path;
    for (int at = 1; given[at]; at++) {
        if (count == MOST_WORDS - 1) abort();
        words[count++] = given[at];
    }
    words[count] = NULL;
    return 1;
}

int execvp(const char *file, char *const given[]) {
    char *words[MOST_WORDS], path[PATH_MAX];
    if (emulated(file, given, words, path)) return execvpe(words[0], words, environ);
    return execvpe(file, given, environ);
}

int posix_spawnp(pid_t *child, const char *file, const posix_spawn_file_actions_t *actions,
                 const posix_spawnattr_t *attributes, char *const given[], char *const variables[]) {
    __typeof__(posix_spawnp) *spawn = dlsym(RTLD_NEXT, "posix_spawnp");
    char *words[MOST_WORDS], path[PATH_MAX];
    if (emulated(file, given, words, path)) return spawn(child, words[0], actions, attributes, words, variables);
    return spawn(child, file, actions, attributes, given, variables);
}
