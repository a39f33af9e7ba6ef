// nlohmann-json parses, copies, compares and prints a document of records.
#include "workload.h"

#include <nlohmann/json.hpp>
#include <string>

namespace {

std::string text;

uint64_t round_trip() {
  const nlohmann::json document = nlohmann::json::parse(text);
  nlohmann::json copy = document;
  for (nlohmann::json &record : copy)
    record["id"] = record["id"].get<int>() + 1;
  return 2 * copy.dump(2).size() + (copy == document);
}

} // namespace

acs_operation *acs_prepare(const char *, unsigned) {
  text = "[";
  for (int i = 0; i < 400; i++) {
    const std::string number = std::to_string(i * 7919);
    text.append(R"({"id":)").append(number);
    text.append(R"(,"name":"caf\u00e9 number )").append(number);
    text.append(R"(","tags":["red","green",null,true],"place":{"floor":-3,"size":[12,40,)");
    text.append(number).append("]}},");
  }
  text.back() = ']';
  return round_trip;
}
