#!/bin/sh
#SBATCH --job-name=fastlec
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=1
#SBATCH --time=12:00:00

# Submitting it again resumes the check.
srun --mpi=pmix --cpus-per-task="$SLURM_CPUS_PER_TASK" \
    fastlec --cluster --threads "$SLURM_CPUS_PER_TASK" --checkpoint fastlec.ckpt "$@"
