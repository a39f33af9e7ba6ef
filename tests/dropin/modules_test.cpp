// Exceptions across shared libraries as they come and go, and without a heap.
#include "exceptions/each_build.h"
#include "heap.h"
#include "library.h"

#include <atomic>
#include <dlfcn.h>
#include <thread>

namespace {

// The shared library made of one build of frames.cpp. All of them ask for the same address.
class Module {
public:
  explicit Module(const std::string &build)
      : handle(dlopen(("libdropin_frames_" + build + ".so").c_str(), RTLD_NOW)) {
    if (handle == nullptr)
      throw std::runtime_error(dlerror());
    frames = static_cast<const Frames *>(dlsym(handle, ("frames_" + build).c_str()));
  }
  ~Module() { dlclose(handle); }
  const Frames *operator->() const { return frames; }

  void *address() const {
    Dl_info info;
    return dladdr(frames, &info) != 0 ? info.dli_fbase : nullptr;
  }

  std::string throw_through(const Frames &own) const {
    return run({frames->checks_registers, frames->catches, own.rethrows, frames->allocates,
                own.clobbers, frames->destroys, frames->throws_int});
  }
  static constexpr const char *thrown_through = "~:5 ~:3 rethrow:2 int:42 lost:0";

private:
  void *handle;
  const Frames *frames;
};

TEST_P(EachBuild, ExceptionsCrossLibraries) {
  const Module library(a.name);
  for (const Frames *build : all_builds) {
    const Module other(build->name);
    EXPECT_EQ(run({library->catches, other->destroys, a.rethrows, other->throws_tracked}),
              "rethrow:2 ~:1 Tracked:0 ~Tracked:0")
        << build->name;
  }
}

TEST_P(EachBuild, LibraryTakesThePlaceOfAClosedOne) {
  for (const Frames *build : all_builds) {
    void *address = nullptr;
    for (const char *name : {build->name, a.name}) {
      const Module library(name);
      ASSERT_TRUE(address == nullptr || address == library.address());
      address = library.address();
      EXPECT_EQ(library.throw_through(frames_wide), Module::thrown_through) << build->name;
    }
  }
}

TEST_P(EachBuild, LibrariesComeAndGoWhileAnExceptionIsInFlight) {
  const Frame reloads = [](const Step *step) {
    for (const Frames *build : all_builds)
      if (Module(build->name).throw_through(*build) != Module::thrown_through)
        note(step, build->name, 0);
  };
  const Module library(a.name);
  EXPECT_EQ(run({library->catches, a.destroys, library->calls_unwinding, reloads}), "~:1 int:7");
}

TEST(Modules, ComeAndGoWhileOtherThreadsThrow) {
  const Module stays("wide");
  std::atomic<bool> done = false;
  std::atomic<int> wrong = 0;
  std::thread thrower([&] {
    while (!done)
      wrong += stays.throw_through(frames_masked) != Module::thrown_through;
  });
  const auto reload = [&](const char *name) {
    for (int round = 0; round < 40; ++round)
      wrong += Module(name).throw_through(frames_wide) != Module::thrown_through;
  };
  std::thread loader(reload, "masked");
  reload("nomask");
  loader.join();
  done = true;
  thrower.join();
  EXPECT_EQ(wrong, 0);
}

TEST(Modules, ThrowInTheirStaticConstructorsAndDestructors) {
  void *handle = dlopen("libdropin_library_libcxx.so", RTLD_NOW);
  ASSERT_NE(handle, nullptr) << dlerror();
  int caught = 0;
  static_cast<const library *>(dlsym(handle, "protected_library"))->count_catches_in(&caught);
  EXPECT_EQ(caught, 1);
  dlclose(handle);
  EXPECT_EQ(caught, 2);
}

void starves(const Step *step) {
  heap_is_exhausted = true;
  call_next(step);
  heap_is_exhausted = false;
}

// On a new thread, so that this is its first exception. The reserve must also be given back.
TEST_P(EachBuild, ThrowWorksWithTheHeapExhausted) {
  const Frame repeats = [](const Step *step) {
    for (int round = 0; round < 30; ++round)
      call_next(step);
  };
  EXPECT_EQ(run_on_thread({starves, a.catches, a.translates, a.destroys, a.throws_int}),
            "~:3 Colour:5");
  const Stack stack({starves, repeats, a.catches, a.throws_int});
  stack.enter();
  EXPECT_EQ(stack.event_count(), 30);
}

TEST(ExhaustedHeap, BadAllocCanBeKeptAndRethrown) {
  const Frame allocates = [](const Step *step) {
    std::exception_ptr kept;
    try {
      operator delete(operator new(1));
    } catch (const std::bad_alloc &) {
      note(step, "bad_alloc", 0);
      kept = std::current_exception();
    }
    std::rethrow_exception(kept);
  };
  EXPECT_EQ(run_on_thread({starves, frames_wide.catches, allocates}), "bad_alloc:0 other:0");
}

} // namespace
