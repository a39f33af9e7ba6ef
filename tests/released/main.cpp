// usage: main [strict] [PLUGIN...]
// Throws, jumps and traces across every pair of the layers that are linked in or named, and prints
// how many layers there are. "strict" leaves out what crosses a frame of the C library.
#include "exceptions/require.h"
#include "exceptions/stack.h"
#include "layer.h"

#include <dlfcn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

void *latest_buffer;

namespace {
const Layer *layers[32];
int layer_count;

class Pair {
public:
  Pair(const Layer &first, const Layer &second)
      : one(first), other(second), a(*first.frames), b(*second.frames) {}

  void throws() const {
    expect(run({a.catches_checking_registers, b.allocates, a.destroys, b.clobbers, one.sets,
                b.throws_int}),
           "~:2 ~:1 lost:0");
    expect(run({a.catches, b.rethrows, a.catches_long, b.throws_tracked}),
           "rethrow:1 Tracked:0 ~Tracked:0");
    expect(run({a.catches, b.translates, a.throws_bad_cast}), "Colour:5");
    expect(run_on_thread({a.destroys, b.allocates, [](const Step *) { pthread_exit(nullptr); }}),
           "~:1 ~:0");
  }

  void jumps() const {
    expect(run({b.checks_registers, one.sets, b.clobbers, a.clobbers, b.passes, other.jumps}),
           "landed:7 lost:0");
    expect(run({one.sets_with_mask, b.passes, other.jumps}), "landed:7 blocked:0");
  }

  void traces() const {
    expect(run({a.destroys, b.allocates, one.sets, b.clobbers, a.passes, other.traces}),
           "traces:4 lost:0 ~:1 ~:0");
  }

  void crosses_the_c_library() const {
    expect(run({a.catches, b.sorts, a.destroys, b.throws_int}), "~:2 int:42");
    expect(run({one.sets, b.sorts, other.jumps}), "landed:7");
    expect(run({one.sets_with_mask, other.signals, a.passes, other.jumps}), "landed:7 blocked:0");
  }

  void forks() const {
    expect_in_child({a.catches, b.destroys, one.forks, b.throws_int}, "reseeded:1 ~:1 int:42");
    expect_in_child({one.sets, b.passes, other.forks, one.jumps}, "reseeded:1 landed:7");
  }

private:
  void expect(const std::string &actual, const char *expected) const {
    if (actual != expected)
      fprintf(stderr, "%s and %s: '%s', not '%s'\n", a.name, b.name, actual.c_str(), expected);
    REQUIRE(actual == expected);
  }

  void expect_in_child(const std::vector<Frame> &frames, const char *expected) const {
    const pid_t parent = getpid();
    const std::string text = run(frames);
    if (getpid() != parent) {
      expect(text, expected);
      _exit(0);
    }
    int status = -1;
    REQUIRE(wait(&status) > 0 && status == 0);
  }

  const Layer &one, &other;
  const Frames &a, &b;
};
} // namespace

void add_layer(const Layer *layer) { layers[layer_count++] = layer; }

int main(int argc, char **argv) {
  const bool is_strict = argc > 1 && strcmp(argv[1], "strict") == 0;
  for (int index = is_strict ? 2 : 1; index < argc; ++index)
    REQUIRE(dlopen(argv[index], RTLD_NOW) != nullptr);
  for (int first = 0; first < layer_count; ++first) {
    for (int second = 0; second < layer_count; ++second) {
      const Pair pair(*layers[first], *layers[second]);
      pair.throws();
      pair.jumps();
      pair.traces();
      if (!is_strict)
        pair.crosses_the_c_library();
    }
    // Forks are slow to emulate, so each layer has only one partner.
    Pair(*layers[first], *layers[layer_count - 1 - first]).forks();
  }
  printf("%d layers\n", layer_count);
}
