/* What must hold of a whole process, in the situation that the argument names. */
#include <fcntl.h>
#include <link.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <termios.h>
#include <threads.h>
#include <unistd.h>

#define FRAME __attribute__((noinline, disable_tail_calls))
#define CHECK(condition) ((condition) ? (void)0 : fail(#condition))

static _Noreturn void fail(const char *condition) {
  dprintf(STDOUT_FILENO, "failed: %s\n", condition);
  _exit(EXIT_FAILURE);
}

static void *violate(void *unused) {
  static jmp_buf never_set;
  (void)unused;
  longjmp(never_set, 1);
}

static void violate_with_stderr(int descriptor) {
  pthread_t thread;
  CHECK(dup2(descriptor, STDERR_FILENO) >= 0);
  CHECK(pthread_create(&thread, NULL, violate, NULL) == 0);
  sleep(10);
  fail("the process ends");
}

static int fill(int descriptor) {
  static const char block[512];
  CHECK(fcntl(descriptor, F_SETFL, O_NONBLOCK) == 0);
  while (write(descriptor, block, sizeof block) > 0) {
  }
  CHECK(fcntl(descriptor, F_SETFL, 0) == 0);
  return descriptor;
}

static void full_pipe(void) {
  int ends[2];
  CHECK(pipe(ends) == 0);
  violate_with_stderr(fill(ends[1]));
}

static void full_socket(void) {
  int ends[2];
  CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
  violate_with_stderr(fill(ends[1]));
}

static void pipe_without_reader(void) {
  int ends[2];
  CHECK(pipe(ends) == 0 && close(ends[0]) == 0);
  violate_with_stderr(ends[1]);
}

static void stopped_terminal(void) {
  const int master = posix_openpt(O_RDWR | O_NOCTTY);
  CHECK(master >= 0 && unlockpt(master) == 0);
  const int terminal = open(ptsname(master), O_RDWR | O_NOCTTY);
  CHECK(tcflow(terminal, TCOOFF) == 0);
  violate_with_stderr(terminal);
}

/* poll calls it writable, but a write of text would overflow the counter, and so waits. */
static void ready_but_blocking(void) {
  const int counter = eventfd(0, 0);
  CHECK(eventfd_write(counter, UINT64_MAX - 2) == 0);
  violate_with_stderr(counter);
}

static volatile sig_atomic_t signals;
static void count_signal(int number) { signals += number == SIGUSR1; }
static void *echo(void *value) { return value; }
static int c11_echo(void *value) { return (int)(intptr_t)value; }

/* It cannot return, since its link was made with the old keys. */
static FRAME _Noreturn void work_with_new_keys(void) {
  pthread_t thread;
  thrd_t c11_thread;
  void *result = NULL;
  int c11_result = 0;
  CHECK(prctl(PR_PAC_RESET_KEYS, 0, 0, 0, 0) == 0);
  CHECK(pthread_create(&thread, NULL, echo, &result) == 0);
  CHECK(pthread_join(thread, &result) == 0 && result == &result);
  CHECK(thrd_create(&c11_thread, c11_echo, (void *)7) == thrd_success);
  CHECK(thrd_join(c11_thread, &c11_result) == thrd_success && c11_result == 7);
  CHECK(raise(SIGUSR1) == 0 && signals == 1);
  CHECK(signal(SIGUSR1, SIG_DFL) == count_signal);
  _exit(EXIT_SUCCESS);
}

static void new_keys(void) {
  int status = 0;
  CHECK(signal(SIGUSR1, count_signal) != SIG_ERR);
  if (fork() == 0)
    work_with_new_keys();
  CHECK(wait(&status) > 0 && status == 0);
}

/* The kernel tells whether a word can be written, by writing there what it holds. */
static bool is_writable(uint64_t address) {
  static int ends[2];
  uint64_t unread = 0;
  CHECK(ends[1] != 0 || pipe(ends) == 0);
  CHECK(write(ends[1], (void *)address, sizeof unread) == sizeof unread);
  if (syscall(SYS_read, ends[0], address, sizeof unread) == sizeof unread)
    return true;
  CHECK(read(ends[0], &unread, sizeof unread) == sizeof unread);
  return false;
}

static int print_writable_relro(struct dl_phdr_info *object, size_t size, void *unused) {
  (void)size, (void)unused;
  for (unsigned index = 0; index < object->dlpi_phnum; ++index) {
    const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
    const uint64_t begin = object->dlpi_addr + segment->p_vaddr;
    if (segment->p_type == PT_GNU_RELRO &&
        (is_writable(begin) || is_writable(begin + segment->p_filesz - sizeof(uint64_t))))
      printf("writable RELRO in '%s'\n", object->dlpi_name);
  }
  return 0;
}

static void relro(void) {
  printf("pages of %d bytes\n", getpagesize());
  dl_iterate_phdr(print_writable_relro, NULL);
}

static void diverted(int number) {
  (void)number;
  puts("diverted");
}

/* Finds the runtime's record of a handler, wherever it is in the modules' own data. */
static int replace_handler(struct dl_phdr_info *object, size_t size, void *unused) {
  (void)size, (void)unused;
  for (unsigned index = 0; index < object->dlpi_phnum; ++index) {
    const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
    if (segment->p_type != PT_LOAD || (segment->p_flags & PF_W) == 0)
      continue;
    volatile uint64_t *words = (uint64_t *)((object->dlpi_addr + segment->p_vaddr) & ~UINT64_C(7));
    for (size_t at = 0; at < segment->p_memsz / sizeof *words; ++at) {
      if (words[at] != (uint64_t)count_signal)
        continue;
      puts(is_writable((uint64_t)&words[at]) ? "writable record" : "read-only record");
      if (is_writable((uint64_t)&words[at]))
        words[at] = (uint64_t)diverted;
    }
  }
  return 0;
}

/* The control: a program's own record of a handler. */
static void (*volatile own_record)(int);
static void forward_signal(int number) { own_record(number); }

static void replace_installed(void (*handler)(int)) {
  CHECK(signal(SIGUSR1, handler) != SIG_ERR);
  dl_iterate_phdr(replace_handler, NULL);
  CHECK(raise(SIGUSR1) == 0);
}

static void replaced_handler(void) { replace_installed(count_signal); }

static void replaced_own_record(void) {
  own_record = count_signal;
  replace_installed(forward_signal);
}

#define SITUATION(name) {#name, name}

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    void (*run)(void);
  } situations[] = {
      SITUATION(full_pipe),
      SITUATION(ready_but_blocking),
      SITUATION(full_socket),
      SITUATION(pipe_without_reader),
      SITUATION(stopped_terminal),
      SITUATION(new_keys),
      SITUATION(relro),
      SITUATION(replaced_handler),
      SITUATION(replaced_own_record),
  };
  for (size_t index = 0; index < sizeof situations / sizeof *situations; ++index) {
    if (argc == 2 && strcmp(argv[1], situations[index].name) == 0) {
      situations[index].run();
      return EXIT_SUCCESS;
    }
  }
  fail("the argument names a situation");
}
