// Stands in for osu_allreduce: it takes -m MIN:MAX and prints a table of the same form.
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ITERATIONS 3

int main(int argc, char **argv) {
  int rank, size, least = 4, most = 4;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  for (int i = 1; i + 1 < argc; i++) {
    if (strcmp(argv[i], "-m") == 0) sscanf(argv[i + 1], "%d:%d", &least, &most);
  }
  if (rank == 0) {
    printf("\n# OSU MPI Allreduce Latency Test (a stand-in)\n");
    printf("# Size  Avg Latency(us)  Min Latency(us)  Max Latency(us)  Iterations\n");
  }
  float *mine = calloc(most, 1), *sum = calloc(most, 1);
  for (int bytes = least; bytes <= most; bytes *= 2) {
    double start = MPI_Wtime();
    for (int i = 0; i < ITERATIONS; i++) {
      MPI_Allreduce(mine, sum, bytes / 4, MPI_FLOAT, MPI_SUM, MPI_COMM_WORLD);
    }
    double us = (MPI_Wtime() - start) * 1e6 / ITERATIONS, total, min, max;
    MPI_Reduce(&us, &total, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    MPI_Reduce(&us, &min, 1, MPI_DOUBLE, MPI_MIN, 0, MPI_COMM_WORLD);
    MPI_Reduce(&us, &max, 1, MPI_DOUBLE, MPI_MAX, 0, MPI_COMM_WORLD);
    if (rank == 0) printf("%-8d %12.2f %12.2f %12.2f %8d\n", bytes, total / size, min, max, ITERATIONS);
  }
  return MPI_Finalize();
}
