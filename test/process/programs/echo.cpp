// Repeats each input at once, ticks silently every `period` ticks, and prints all the while.

#include <iostream>

#include "consort.hpp"

struct Echo : consort::Model {
  consort::Array waiting;
  consort::Tick now = 0, period = consort::never, due;

  Echo() {
    inputs = {{"in"}};
    outputs = {{"out"}};
    const consort::Value& wait = consort::context().parameters["wait"];
    if (!wait.isNull()) lookahead = consort::context().ticks(wait.as<double>());
    const consort::Value& given = consort::context().parameters["period"];
    due = period = given.isNull() ? consort::never : given.as<consort::Tick>();
    std::cout << "{\"protocol\": \"not this\"}\n";
  }

  consort::Tick getNextEventTime() override { return waiting.empty() ? due : now; }

  void executeModel(consort::Tick time) override {
    if (time == due) due += period;
    for (const consort::Value& value : std::exchange(waiting, {})) {
      std::printf("echoing");
      std::cerr << "to stderr\n";
      if (value.toJson() == "\"divide\"") throw std::domain_error("division by zero");
      if (value.toJson() == "\"huge\"") emit("out", std::uint64_t{1} << 63);
      emit("out", value);
    }
  }

  void setInputEvent(consort::Tick time, const std::string&, const consort::Value& value) override {
    now = time;
    waiting.push_back(value);
  }
};

int main() {
  Echo echo;
  return consort::serve(echo);
}
