// Solves a text file of `u v weight` lines with LEMON's MaxWeightedMatching, and prints the weight.
//
//   c++ -O3 -DNDEBUG -std=c++17 lemon_weighted.cpp -o lemon_weighted -llemon
//   ./lemon_weighted FILE

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <cstdio>

namespace {

// scanf would make LEMON's side of the comparison look slower than it has to be.
bool read_natural(std::FILE* file, long long& number) {
  int symbol = getc_unlocked(file);
  if (symbol == EOF) return false;
  for (number = 0; symbol >= '0'; symbol = getc_unlocked(file)) number = 10 * number + symbol - '0';
  return true;
}

}  // namespace

int main(int argc, char** argv) {
  std::FILE* file = argc == 2 ? std::fopen(argv[1], "r") : nullptr;
  if (!file) {
    std::fprintf(stderr, "usage: lemon_weighted FILE\n");
    return 2;
  }
  using Weights = lemon::SmartGraph::EdgeMap<long long>;
  lemon::SmartGraph graph;
  Weights weights(graph);
  for (long long u, v, weight;
       read_natural(file, u) && read_natural(file, v) && read_natural(file, weight);) {
    while (graph.nodeNum() <= std::max(u, v)) graph.addNode();
    weights[graph.addEdge(graph.nodeFromId(u), graph.nodeFromId(v))] = weight;
  }
  lemon::MaxWeightedMatching<lemon::SmartGraph, Weights> matching(graph, weights);
  matching.run();
  std::printf("{\"weight\": %lld}\n", matching.matchingWeight());
}
