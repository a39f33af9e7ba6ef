// The files are checked in a child process. If one of them ends it, as by exhausting memory, that
// file is reported as unreadable and a new child goes on with the next.
#include "run.h"

#include "audit.h"
#include "report/print.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum outcome { PROTECTED, ALLOWED, GAPS, UNREADABLE, NOT_COUNTED, OUTCOMES };

// In memory that the processes share.
struct progress {
  size_t next;
  size_t outcomes[OUTCOMES];
  size_t reported;
  size_t reported_before_folder;
  size_t passed_over;
  int write_failure;
  struct acs_error last_words;
  bool used_allowances[];
};

static void publish(struct progress *progress, const char *text) {
  if (fputs(text, stdout) == EOF || fflush(stdout) != 0)
    progress->write_failure = errno;
}

// Either `report` or `error` is null. The text is written only once it is whole.
static void conclude(const struct acs_run *run, struct progress *progress, enum outcome outcome,
                     const struct acs_report *report, const struct acs_error *error) {
  const char *name = run->targets.items[progress->next].name;
  char *text = NULL;
  size_t size = 0;
  FILE *out = acs_checked(open_memstream(&text, &size));
  if (run->is_json && progress->reported != 0)
    fputs(",\n ", out);
  if (report)
    (run->is_json ? acs_print_json : acs_print_text)(out, name, report, &run->options);
  else if (run->is_json)
    acs_print_json_error(out, name, error);
  if (ferror(out) || fclose(out) != 0)
    acs_give_up("out of memory");
  if (error)
    acs_complain("error", name, error->message);
  publish(progress, text);
  free(text);
  progress->outcomes[outcome]++;
  progress->reported++;
}

static enum outcome judge(const struct acs_run *run, struct progress *progress,
                          const struct acs_target *target, struct acs_report *report) {
  struct acs_requirements requirements = run->requirements;
  requirements.spares_libraries |=
      target->kind == ACS_TARGET_NEEDED || target->kind == ACS_TARGET_SYSTEM_LIBRARY;
  acs_apply_requirements(&requirements, report);
  acs_apply_allowances(&run->allowances, progress->used_allowances, target->name, report,
                       &run->options);
  if (acs_count_gaps(report, &run->options) != 0)
    return GAPS;
  return acs_count_allowed(report, &run->options) != 0 ? ALLOWED : PROTECTED;
}

static void check_file(struct acs_run *run, struct progress *progress,
                       const struct acs_target *target) {
  struct acs_error error;
  struct acs_report report = {0};
  struct acs_source file;
  const bool is_open = acs_open_source(target->detail, &file, &error);
  if (is_open && acs_audit(file, &run->references, &report, &error))
    conclude(run, progress, judge(run, progress, target, &report), &report, NULL);
  else if (target->kind == ACS_TARGET_FOUND && error.holds_no_code)
    progress->passed_over++;
  else
    conclude(run, progress, UNREADABLE, NULL, &error);
  acs_report_free(&report);
  if (is_open)
    close(file.descriptor);
}

static void fail(const struct acs_run *run, struct progress *progress, const char *cause) {
  struct acs_error error;
  acs_fail(&error, "%s", cause);
  conclude(run, progress, UNREADABLE, NULL, &error);
}

static bool has_work(const struct acs_run *run, const struct progress *progress) {
  return progress->next < run->targets.count && progress->write_failure == 0;
}

static void check_the_rest(struct acs_run *run, struct progress *progress) {
  for (; has_work(run, progress); progress->next++) {
    const struct acs_target *target = &run->targets.items[progress->next];
    if (target->kind == ACS_TARGET_FAILURE)
      fail(run, progress, target->detail);
    else if (target->kind == ACS_TARGET_START_OF_FOLDER)
      progress->reported_before_folder = progress->reported;
    else if (target->kind == ACS_TARGET_SYSTEM_LIBRARY && !run->options.counts_libraries)
      conclude(run, progress, NOT_COUNTED, &(struct acs_report){.is_system_library = true}, NULL);
    else if (target->kind != ACS_TARGET_END_OF_FOLDER)
      check_file(run, progress, target);
    else if (progress->reported == progress->reported_before_folder)
      fail(run, progress, "nothing to check: the folder holds no AArch64 machine code");
  }
}

static void check_in_child(struct acs_run *run, struct progress *progress) {
  acs_fail(&progress->last_words, "its check ended early");
  const pid_t child = fork();
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    acs_leave_cause_in(&progress->last_words);
  }
  // Where no process can be started, the files are still checked.
  if (child <= 0)
    check_the_rest(run, progress);
  if (child == 0)
    _exit(EXIT_SUCCESS);
  int status = 0;
  while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
    continue;
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGPIPE)
    raise(SIGPIPE);
  if (WIFSIGNALED(status))
    acs_fail(&progress->last_words, "its check was ended by a signal: %s",
             strsignal(WTERMSIG(status)));
  if (has_work(run, progress)) {
    fail(run, progress, progress->last_words.message);
    progress->next++;
  }
}

static void summarise(FILE *out, const struct progress *progress) {
  static const char *const names[OUTCOMES] = {[PROTECTED] = "protected",
                                              [ALLOWED] = "with allowed gaps",
                                              [GAPS] = "with gaps",
                                              [UNREADABLE] = "unreadable",
                                              [NOT_COUNTED] = "not counted"};
  fputs("summary", out);
  for (enum outcome outcome = 0; outcome < OUTCOMES; outcome++)
    if (progress->outcomes[outcome] != 0 || outcome == PROTECTED || outcome == GAPS)
      fprintf(out, "%s %zu %s", outcome == 0 ? ":" : ",", progress->outcomes[outcome],
              names[outcome]);
  if (progress->passed_over != 0)
    fprintf(out, ", %zu passed over", progress->passed_over);
  fputc('\n', out);
}

enum acs_status acs_check_targets(struct acs_run *run) {
  struct progress *progress = mmap(NULL, sizeof *progress + run->allowances.count,
                                   PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (progress == MAP_FAILED)
    acs_give_up("out of memory");
  publish(progress, run->is_json ? "[" : "");
  while (has_work(run, progress))
    check_in_child(run, progress);
  publish(progress, run->is_json ? "]\n" : "");
  if (progress->write_failure == 0)
    acs_name_unused_allowances(&run->allowances, progress->used_allowances);
  if (run->has_summary && progress->write_failure == 0)
    summarise(run->is_json ? stderr : stdout, progress);
  publish(progress, "");
  if (progress->write_failure != 0)
    acs_complain("error", "cannot write the report", strerror(progress->write_failure));
  if (progress->write_failure != 0 || progress->outcomes[UNREADABLE] != 0)
    return ACS_UNREADABLE;
  return progress->outcomes[GAPS] != 0 ? ACS_HAS_GAPS : ACS_PROTECTED;
}
