// Corruptions that divert a stock build, and what each does to ours.
#include "run.h"

#include <gtest/gtest.h>

namespace {
using std::string;

const char *const modes[] = {"wide", "masked", "nomask"};
const char *const exits[] = {"return", "throw", "longjmp"};

constexpr char BROKEN_RETURN[] = "refused: broken link on return";
constexpr char BROKEN_LINK[] = "refused: broken link while unwinding";
constexpr char FORGED_HEADER[] = "refused: forged exception header";
constexpr char FORGED_PAD[] = "refused: forged landing pad";

void expect_at_every_depth(const string &command, const string &ending) {
  int first_named = 0;
  for (int depth = 0; depth < 10; ++depth) {
    const Result run = run_victim(command + " " + std::to_string(depth));
    EXPECT_EQ(run.ending, ending) << run.command;
    if (depth == 0)
      first_named = depth_named_by(run);
    // Only the search meets every frame in one walk: after a cleanup the count starts again.
    if (ending == BROKEN_LINK && command.ends_with("throw")) {
      EXPECT_EQ(depth_named_by(run), first_named + depth) << run.command;
    }
  }
}

void expect_for_both_slots(const string &build, const string &exit, const string &ending) {
  expect_at_every_depth("depth." + build + " address " + exit, ending);
  expect_at_every_depth("depth." + build + " link " + exit, ending);
}

TEST(Depth, ThrowRefusesAnyChangedFrame) {
  expect_for_both_slots("stock", "throw", "diverted");
  for (const string mode : modes)
    expect_for_both_slots(mode, "throw", BROKEN_LINK);
}

TEST(Depth, DestructorCannotChangeAFrameYetToBeUnwound) {
  expect_for_both_slots("stock", "destructor", "diverted");
  for (const string mode : modes)
    expect_for_both_slots(mode, "destructor", BROKEN_LINK);
}

TEST(Depth, NorCanItWithLibstdcxx) {
  // GCC 14's control crashes instead where the changed frame has a cleanup, as the odd ones do.
  if (STOCK_GCC < 14)
    expect_for_both_slots("stock_gnu", "destructor", "diverted");
  for (int depth = 0; STOCK_GCC >= 14 && depth < 8; depth += 2) {
    EXPECT_ENDING("depth.stock_gnu address destructor " + std::to_string(depth), "diverted");
    EXPECT_ENDING("depth.stock_gnu link destructor " + std::to_string(depth + 1), "diverted");
  }
  expect_for_both_slots("wide_gnu", "destructor", BROKEN_LINK);
}

TEST(Depth, WideReturnRefusesAnyChangedFrame) {
  expect_for_both_slots("stock", "return", "diverted");
  expect_for_both_slots("wide", "return", BROKEN_RETURN);
}

TEST(Depth, ShortReturnIgnoresTheSavedAddressAndFaultsOnALink) {
  for (const string victim : {"depth.masked", "depth.nomask"}) {
    expect_at_every_depth(victim + " address return", "intact");
    expect_at_every_depth(victim + " link return", "crash");
  }
}

TEST(Reuse, PassesPacRetAndNoMode) {
  EXPECT_ENDING("corruptions.pacret address", "crash");
  EXPECT_ENDING("corruptions.pacret reuse", "diverted");
  EXPECT_ENDING("corruptions.wide reuse", BROKEN_RETURN);
  EXPECT_ENDING("corruptions.masked reuse", "intact");
  EXPECT_ENDING("corruptions.nomask reuse", "intact");
}

TEST(Reuse, PassesPacRetAndNoModeByThrow) {
  EXPECT_ENDING("corruptions.pacret reuse-throw", "diverted");
  for (const string mode : modes)
    EXPECT_ENDING("corruptions." + mode + " reuse-throw", BROKEN_LINK);
}

TEST(Corruption, WideRefusesWhatDivertsAStockBuild) {
  const std::pair<const char *, const char *> cases[] = {
      {"overflow", BROKEN_RETURN},
      {"copies", BROKEN_RETURN},
      {"pointer", BROKEN_RETURN},
      {"pointer-throw", BROKEN_LINK},
      {"gadget", BROKEN_RETURN},
      {"buffer", "refused: longjmp to a buffer that was changed"},
      {"expired", "refused: longjmp to a function that has returned"}};
  for (const auto &[name, ending] : cases) {
    EXPECT_ENDING(string("corruptions.stock ") + name, "diverted");
    EXPECT_ENDING(string("corruptions.wide ") + name, ending);
  }
}

TEST(Cache, ForgedEntryIsAMiss) {
  for (const string forgery : {"personality", "other-site", "noise"}) {
    EXPECT_ENDING("cache.wide " + forgery + " sealed", "diverted");
    EXPECT_ENDING("cache.wide " + forgery + " unsealed", "intact");
  }
}

TEST(Cache, NeverHoldsAnInstrumentedFrame) {
  EXPECT_ENDING("cache.wide instrumented unsealed", "intact");
  EXPECT_ENDING("cache.wide instrumented sealed", "intact");
}

TEST(Corruption, EveryModeRefusesATrueCopyOfTheFrame) {
  EXPECT_ENDING("corruptions.stock pivot", "moved");
  EXPECT_ENDING("corruptions.stock pivot-throw", "moved");
  for (const string mode : modes) {
    EXPECT_ENDING("corruptions." + mode + " pivot", BROKEN_RETURN);
    EXPECT_ENDING("corruptions." + mode + " pivot-throw", BROKEN_LINK);
  }
}

TEST(Corruption, ForgedFdeCannotMoveAProtectedFrame) {
  for (const string library : {"", "_gnu"}) {
    EXPECT_ENDING("located.stock" + library + " honest", "intact");
    EXPECT_ENDING("located.stock" + library + " forged", "moved");
    EXPECT_ENDING("located.wide" + library + " forged", "intact");
  }
}

TEST(Alias, NeedsBothHalvesOfItsSeal) {
  EXPECT_ENDING("alias.wide sealed", "diverted");
  for (const string half : {"high", "low"})
    EXPECT_ENDING("alias.wide " + half, "refused: longjmp to a function that was entered again");
}

TEST(Corruption, SignalFrameNeedsItsFlag) {
  EXPECT_ENDING("corruptions.wide signal", "diverted");
  EXPECT_ENDING("corruptions.hardened signal", "refused: forged signal frame");
}

// These run the shipped libraries, and so also vouch for the counts that are made with retries.
TEST(Forgery, EqualTokensPassOnlyTheShortModes) {
  for (const string exit : exits) {
    const string arguments = " equal-tokens " + exit + " 1";
    EXPECT_ENDING("forgery_once.masked" + arguments, "diverted");
    EXPECT_ENDING("forgery_once.nomask" + arguments, "diverted");
    EXPECT_ENDING("forgery_once.wide" + arguments, exit == "return" ? BROKEN_RETURN : BROKEN_LINK);
  }
}

int successes(const string &build, const string &forgery, const string &exit, int trials) {
  const Result run =
      run_victim("forgery." + build + " " + forgery + " " + exit + " " + std::to_string(trials));
  int hits = -1;
  int made = 0;
  std::istringstream(run.ending) >> hits >> made;
  EXPECT_EQ(made, trials) << run.command << ": " << run.ending;
  return hits;
}

// 1 in 128 makes 31 of 4,000. Even with the key's own bias, the bounds fail once in 10^9 runs.
TEST(Forgery, GuessedLinkPassesShortModesAtTheirRateAndWideNever) {
  for (const string exit : exits) {
    EXPECT_EQ(successes("stock", "call-site", exit, 20), 20) << exit;
    EXPECT_EQ(successes("wide", "call-site", exit, 4000), 0) << exit;
    for (const string mode : {"masked", "nomask"}) {
      const int hits = successes(mode, "call-site", exit, 4000);
      EXPECT_GT(hits, 0) << mode << " " << exit;
      EXPECT_LT(hits, 100) << mode << " " << exit;
    }
  }
}

/// Words of the header, counted back from its end. Both libraries have these in the same places.
enum Word { PRIVATE_2, PRIVATE_1, CLEANUP, CLASS, ADJUSTED, PAD, TERMINATE = 10, DESTRUCTOR = 12 };

string header(const string &build, int word, const string &rest) {
  return "header." + build + " " + std::to_string(word) + " " + rest;
}

void expect_never_diverted(const string &build, int word, const string &how) {
  const Result run = run_victim(header(build, word, how));
  EXPECT_TRUE(run.ending == "intact" || run.ending == FORGED_HEADER)
      << run.command << ": " << run.ending;
}

TEST(Header, SingleWordsDivertAStockBuild) {
  for (const string build : {"stock", "stock_gnu"}) {
    EXPECT_ENDING(header(build, PAD, "function inner caught"), "diverted");
    EXPECT_ENDING(header(build, ADJUSTED, "earlier inner caught"), "diverted");
    EXPECT_ENDING(header(build, DESTRUCTOR, "function catching caught"), "diverted");
  }
  EXPECT_ENDING(header("stock", PAD, "earlier inner rethrown"), "diverted");
  EXPECT_ENDING(header("stock", PAD, "function inner dependent"), "diverted");
  EXPECT_ENDING(header("stock", TERMINATE, "earlier inner terminate"), "diverted");
  EXPECT_ENDING(header("stock_gnu", CLEANUP, "function catching caught"), "diverted");
}

TEST(Header, NoWordDivertsLibcxx) {
  for (int word = 0; word < 16; ++word)
    for (const char *how :
         {"zero inner caught", "function inner caught", "earlier inner caught",
          "function catching caught", "earlier catching caught", "earlier inner rethrown",
          "zero catching rethrown", "function inner dependent", "earlier catching dependent",
          "earlier catching terminate"})
      expect_never_diverted("wide", word, how);
}

TEST(Header, NoWordThatTheUnwinderCoversDivertsLibstdcxx) {
  for (int word = 0; word < 14; ++word) {
    for (const char *how : {"function inner caught", "earlier inner caught", "zero inner rethrown"})
      expect_never_diverted("wide_gnu", word, how);
    // After the landing, libstdc++ reads these two before the unwinder is called again.
    if (word != ADJUSTED && word != CLASS)
      expect_never_diverted("wide_gnu", word, "function catching caught");
  }
}

TEST(Header, ForgedFunctionPointerIsReported) {
  for (const string build : {"wide", "wide_gnu"})
    for (const Word word : {CLEANUP, TERMINATE, DESTRUCTOR})
      EXPECT_ENDING(header(build, word, "function inner caught"), FORGED_HEADER);
}

// There the stock libraries keep the landing pad, and ours the seal on what the search found.
TEST(Header, WrongGuessAtTheCatchSealIsNotSurvived) {
  for (const char *journey : {"caught", "rethrown", "dependent"})
    EXPECT_ENDING(header("wide", PAD, string("function inner ") + journey), FORGED_HEADER);
}

void expect_race_is_lost(const string &region) {
  // The stock runtime may also hang or die for good, so it gets several seeds.
  string control;
  for (int seed = 1; seed <= 50 && control != "diverted\n"; ++seed)
    control = run_victim("race.stock " + region + " " + std::to_string(seed) + " 1000", 5).output;
  EXPECT_EQ(control, "diverted\n");

  for (int seed = 1; seed <= 3; ++seed) {
    const Result run = run_victim("race.wide " + region + " " + std::to_string(seed) + " 1000");
    long caught = 0;
    long refused = 0;
    std::istringstream(run.ending) >> caught >> refused;
    EXPECT_GT(refused, 0) << run.command << ": " << run.ending;
  }
}

TEST(Race, SavedLinksAndAddressesNeverLeadToAWrongHandler) { expect_race_is_lost("frames"); }

TEST(Race, TheUnwindersStateNeverLeadsToAWrongHandler) { expect_race_is_lost("unwinder"); }

TEST(FinalJump, RefusesAnyPadButTheLsdasFromEitherPersonality) {
  for (const string library : {"", "_gnu"}) {
    const string ours = "landing.wide" + library;
    EXPECT_ENDING(ours + " nothing", "intact");
    EXPECT_ENDING(ours + " inside", FORGED_PAD);
    for (const char *request : {" function", " other-function", " other-call"}) {
      EXPECT_ENDING("landing.stock" + library + request, "diverted");
      EXPECT_ENDING(ours + request, FORGED_PAD);
    }
  }
}

TEST(FinalJump, RefusesAPadWhoseCallSiteWasForgedToMatch) {
  EXPECT_ENDING("landing.stock state", "diverted");
  EXPECT_ENDING("landing.wide state", "refused: forged unwinder state");
}

TEST(FinalJump, RefusesUnwResumeToAnotherFunction) {
  EXPECT_ENDING("landing.stock resume", "diverted");
  EXPECT_ENDING("landing.wide resume", FORGED_PAD);
}

TEST(Formulas, EachModesTokensAreThoseOfItsRuntimeFormulaAlone) {
  for (const string mode : modes)
    EXPECT_EQ(run_victim("formulas." + mode).output, mode + "\nnonce\n");
}
} // namespace
