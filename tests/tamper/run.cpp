#include "run.h"

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <regex.h>
#include <spawn.h>
#include <stdexcept>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <vector>

namespace {
using Words = std::vector<std::string>;

std::string drain(int file) {
  std::string text(static_cast<size_t>(lseek(file, 0, SEEK_END)), '\0');
  if (pread(file, text.data(), text.size(), 0) != static_cast<ssize_t>(text.size()))
    throw std::runtime_error("cannot read a program's output");
  close(file);
  return text;
}

/// Returns the wait status.
int spawn(Words words, Result &run) {
  const rlimit no_core = {0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  std::vector<char *> arguments;
  for (std::string &word : words)
    arguments.push_back(word.data());
  arguments.push_back(nullptr);

  const int output = memfd_create("output", MFD_CLOEXEC);
  const int errors = memfd_create("errors", MFD_CLOEXEC);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
  pid_t child = 0;
  int status = 0;
  const int error =
      posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0 || waitpid(child, &status, 0) != child)
    throw std::runtime_error("cannot run " + words[0]);
  run.output = drain(output);
  run.errors = drain(errors);
  return status;
}

enum Field { KIND = 1, DEPTH, MODULE, OFFSET, FIELDS };

/// Empty unless standard error is exactly one report in the documented form.
std::string field_of(const Result &run, Field field) {
  regex_t form;
  regcomp(&form,
          "^acs: ([^:\n]+): frame ([0-9]+), (/[^\n]+)\\+(0x[0-9a-f]+)(; [^\n]+)?\n"
          " +build ID [0-9a-z]+, process [0-9]+, thread [0-9]+, libunwind-acs [0-9.]+\n$",
          REG_EXTENDED);
  regmatch_t fields[FIELDS];
  const bool matches = regexec(&form, run.errors.c_str(), FIELDS, fields, 0) == 0;
  regfree(&form);
  if (!matches)
    return "";
  return {run.errors.begin() + fields[field].rm_so, run.errors.begin() + fields[field].rm_eo};
}

std::string ending_of(const Result &run, int status) {
  if (status == 0 && run.errors.empty() && run.output.ends_with('\n')) {
    const std::string lines = run.output.substr(0, run.output.size() - 1);
    return lines.substr(lines.rfind('\n') + 1);
  }
  const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  if (signal == SIGABRT && !field_of(run, KIND).empty())
    return "refused: " + field_of(run, KIND);
  if ((signal == SIGSEGV || signal == SIGILL || signal == SIGBUS || signal == SIGABRT) &&
      run.errors.find("acs: ") == std::string::npos)
    return "crash";
  return "wait status " + std::to_string(status) + ": " + run.output + run.errors;
}
} // namespace

Result run_victim(const std::string &command, int seconds) {
  const char *victims = getenv("TAMPER_VICTIMS");
  if (victims == nullptr)
    throw std::runtime_error("TAMPER_VICTIMS is not set; run this through scripts/test");
  Words words = {"timeout", "--signal=KILL", std::to_string(seconds), "acs-run",
                 std::string(victims) + "/"};
  for (const char character : command)
    if (character == ' ')
      words.emplace_back();
    else
      words.back() += character;

  Result run = {command, "", "", ""};
  const int status = spawn(words, run);
  run.errors = run.errors.substr(0, run.errors.find("qemu: uncaught target signal"));
  run.ending = ending_of(run, status);
  return run;
}

std::string function_named_by(const Result &run) {
  Result symbolizer;
  spawn({"llvm-symbolizer", "--obj=" + field_of(run, MODULE), "--output-style=GNU",
         field_of(run, OFFSET)},
        symbolizer);
  return symbolizer.output.substr(0, symbolizer.output.find('\n'));
}

int depth_named_by(const Result &run) {
  const std::string depth = field_of(run, DEPTH);
  return depth.empty() ? -1 : std::stoi(depth);
}
