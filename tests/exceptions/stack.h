// Runs a stack of frames and reads its transcript.
#ifndef ACS_TESTS_STACK_H
#define ACS_TESTS_STACK_H

#include "frames.h"

#include <cstdlib>
#include <pthread.h>
#include <string>
#include <vector>

class Stack {
public:
  explicit Stack(const std::vector<Frame> &frames) {
    for (const Frame frame : frames)
      steps.push_back({frame, &transcript, static_cast<int>(steps.size())});
  }
  Stack(const Stack &) = delete;

  void enter() const { steps[0].frame(steps.data()); }

  pthread_t start_thread(size_t stack_size = 1 << 20) const {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_size);
    const auto routine = [](void *stack) -> void * {
      static_cast<const Stack *>(stack)->enter();
      return nullptr;
    };
    pthread_t thread;
    if (pthread_create(&thread, &attributes, routine, const_cast<Stack *>(this)) != 0)
      std::abort();
    return thread;
  }

  // Returns the thread's result.
  void *enter_on_thread(size_t stack_size = 1 << 20) const {
    void *result = nullptr;
    pthread_join(start_thread(stack_size), &result);
    return result;
  }

  int event_count() const { return transcript.count; }

  // Such as "~:2 ~:1 int:42".
  std::string text() const {
    std::string result;
    for (int index = 0; index < transcript.count && index < Transcript::capacity; ++index) {
      result += index == 0 ? "" : " ";
      result += transcript.events[index].name;
      result += ":" + std::to_string(transcript.events[index].value);
    }
    return result;
  }

private:
  mutable Transcript transcript;
  std::vector<Step> steps;
};

inline std::string run(const std::vector<Frame> &frames) {
  Stack stack(frames);
  stack.enter();
  return stack.text();
}

inline std::string run_on_thread(const std::vector<Frame> &frames) {
  Stack stack(frames);
  stack.enter_on_thread();
  return stack.text();
}

#endif
