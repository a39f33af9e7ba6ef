// Runs a victim under QEMU and tells how it ended.
#ifndef ACS_TESTS_TAMPER_RUN_H
#define ACS_TESTS_TAMPER_RUN_H

#include <string>

struct Result {
  std::string command;
  std::string output;
  /// Without QEMU's own note of a fatal signal.
  std::string errors;
  /// "crash" for a fault or a plain abort; "refused: KIND" for one line from the runtime followed
  /// by SIGABRT; the output's last line after exit status 0; and otherwise a description.
  std::string ending;
};

/// `command` is a program in the victims' folder and its arguments, separated by spaces.
Result run_victim(const std::string &command, int seconds = 120);

/// The function at the module and offset that a violation's line gives.
std::string function_named_by(const Result &run);

/// The depth that a violation's line gives, or -1.
int depth_named_by(const Result &run);

#define EXPECT_ENDING(victim, expected)                                                            \
  do {                                                                                             \
    const Result ended = run_victim(victim);                                                       \
    EXPECT_EQ(ended.ending, expected) << ended.command;                                            \
  } while (false)

#endif
