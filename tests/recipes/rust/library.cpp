// The C++ frames that a panic has to cross.
namespace {

int destructors;

struct Counted {
  ~Counted() { ++destructors; }
};

[[gnu::noinline]] void inner(void (*callback)()) {
  const Counted counted;
  callback();
}

} // namespace

extern "C" [[gnu::noinline]] int through_cxx(void (*callback)()) {
  const Counted counted;
  inner(callback);
  return 0;
}

extern "C" int destructors_run() { return destructors; }
