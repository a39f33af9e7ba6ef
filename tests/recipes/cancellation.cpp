// usage: cancellation CALL [shielded]
// Cancels a thread that makes the call, and prints whether its destructor ran.
#include "exceptions/require.h"

#include <chrono>
#include <condition_variable>
#include <fstream>
#include <future>
#include <map>
#include <pthread.h>
#include <string>
#include <thread>
#include <unistd.h>

namespace {
constexpr std::chrono::milliseconds MOMENT(1);

template <class Wait> void with_condition(Wait wait) {
  std::mutex mutex;
  std::condition_variable condition;
  std::unique_lock lock(mutex);
  wait(condition, lock);
}

struct Closes {
  ~Closes() { close(-1); }
};

const std::map<std::string, void (*)()> calls = {
    {"usleep", [] { usleep(1); }},
    {"sleep_for", [] { std::this_thread::sleep_for(MOMENT); }},
    {"wait", [] { with_condition([](auto &condition, auto &lock) { condition.wait(lock); }); }},
    {"wait_for",
     [] { with_condition([](auto &condition, auto &lock) { condition.wait_for(lock, MOMENT); }); }},
    {"future", [] { std::promise<void>().get_future().wait_for(MOMENT); }},
    {"stream",
     [] {
       int state = 0;
       pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
       static std::ifstream stream("/dev/null");
       pthread_setcancelstate(state, nullptr);
       stream.get();
     }},
    {"destructor", [] { const Closes closes; }}};

bool is_shielded;

struct Announces {
  ~Announces() { puts("unwound"); }
};

void *run(void *call) {
  const Announces announces;
  pthread_cancel(pthread_self());
  if (is_shielded)
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, nullptr);
  reinterpret_cast<void (*)()>(call)();
  if (is_shielded) {
    pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, nullptr);
    pthread_testcancel();
  }
  return nullptr;
}
} // namespace

int main(int argc, char **argv) {
  REQUIRE(argc > 1);
  is_shielded = argc > 2;
  pthread_t thread;
  void *result = nullptr;
  REQUIRE(pthread_create(&thread, nullptr, run, reinterpret_cast<void *>(calls.at(argv[1]))) == 0);
  REQUIRE(pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED);
}
